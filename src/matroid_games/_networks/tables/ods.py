"""OpenDocument workbooks. Calamine would lose their errors, and spell out each run of repeated cells."""

import io
import re
import zipfile
from functools import partial
from xml.etree.ElementTree import Element

from matroid_games._base.archives import refusing_damage
from matroid_games._base.errors import InputError
from matroid_games._base.reading import decode
from matroid_games._base.text import quoted
from matroid_games._networks.lines import check_link_count, is_whole
from matroid_games._networks.tables.cells import Row, Typed, Uncalculated, cell_text, fault_as_a_name
from matroid_games._networks.tables.sheets import Cells, Merged, Sheet, check_span
from matroid_games._networks.xml import parse_xml

_NAMESPACE = "{urn:oasis:names:tc:opendocument:xmlns:"
_TABLE, _OFFICE, _STYLE = (f"{_NAMESPACE}{name}:1.0}}" for name in ("table", "office", "style"))


def is_ods(data: bytes) -> bool:
    with refusing_damage("zip"):
        return "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()


def ods_sheets(data: bytes) -> list[Sheet]:
    with refusing_damage("ods"):
        root = parse_xml(decode(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))[0])
    hiding = {
        style.get(_STYLE + "name")
        for style in root.iter("style")
        if any(own.get(_TABLE + "display") == "false" for own in style.findall("table-properties"))
    }
    return [
        Sheet(table.get(_TABLE + "name", ""), table.get(_TABLE + "style-name", "") in hiding, partial(_cells, table))
        for table in root.findall("body/spreadsheet/table")
    ]


def _cells(table: Element) -> Cells:
    rows, merged = list[Row](), []
    number, widest = 1, 0
    for row in table.iter("table-row"):
        cells: list[str] = []
        blanks = 0
        for cell in row:
            times = _count(cell, "columns-repeated")
            if text := _text(cell, number):
                widest = max(widest, len(cells) + blanks + times)
                check_span(len(rows) + 1, widest)
                height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if height * width > 1:
                    left = len(cells) + blanks
                    merged.append(Merged(range(number, number + height), range(left, left + width)))
                cells += [""] * blanks + [text] * times
            blanks = 0 if text else blanks + times
        times = _count(row, "rows-repeated")
        if cells:
            check_span(len(rows) + times, widest)
            check_link_count(len(rows) + times)
            rows += [(number + copy, cells.copy()) for copy in range(times)]
        number += times
    return Cells(rows, merged)


def _count(element: Element, what: str) -> int:
    text = element.get(f"{_TABLE}number-{what}", "1")
    if not is_whole(text):
        raise InputError(f"is a damaged ods file: its number of {what.replace('-', ' ')} is {quoted(text)}")
    return int(text)


def _text(cell: Element, row: int) -> str:
    kind = cell.get(_OFFICE + "value-type")
    shown = "\n".join(map(_paragraph, cell.findall("p"))).strip()
    if "error" in (value for key, value in cell.items() if key.endswith("}value-type")) or fault_as_a_name(shown):
        return shown if fault_as_a_name(shown) else "#ERROR!"
    if kind in ("float", "percentage", "currency") and (value := cell.get(_OFFICE + "value")):
        return Typed(re.sub(r"\.0+$", "", value))
    if kind is None and cell.get(_TABLE + "formula") and cell.find("p") is None:
        return Uncalculated.at(f"row {row}")
    return cell_text(cell.get(f"{_OFFICE}{kind}-value") or shown)


def _paragraph(paragraph: Element) -> str:
    for space in paragraph.iter("s"):
        count = next(iter(space.attrib.values()), "1")
        space.text = " " * min(int(count), 100) if is_whole(count) else " "
    return "".join(paragraph.itertext())
