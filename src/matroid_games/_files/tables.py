"""A network as a table with a header, and a row for each link."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from matroid_games._errors import InputError
from matroid_games._games.links import Links
from matroid_games._games.weight_specs import find_column
from matroid_games._text import counted, quoted, some_of

_SEPARATORS = ",;\t"
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?\s*%?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")

Row = tuple[int, list[str]]  # the line on which it starts, and its cells


def read_table(text: str, source: str | None, target: str | None) -> Links:
    text, separator = _separator(text)
    rows = _rows(text, separator)
    _, header = next(rows, (0, []))
    ends = [_end_column(header, source, "source"), _end_column(header, target, "target")]
    if ends[0] == ends[1]:
        raise InputError(f"the column {quoted(header[ends[0]])} cannot be both source and target")
    if repeated := [name for name, count in Counter(header).items() if name and count > 1]:
        raise InputError(f"the header has the column {quoted(repeated[0])} more than once")

    lines, table = [], []
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(
                f"row {line}: {counted(len(cells), 'cell')} under {counted(len(header), 'column')}: "
                f"{quoted(separator.join(cells))}"
            )
        cells += [""] * (len(header) - len(cells))
        for end in ends:
            if not cells[end]:
                raise InputError(f"row {line}: {quoted(header[end])} is blank in {quoted(separator.join(cells))}")
        lines.append(line)
        table.append(cells)
    columns = {
        name: _values([cells[index] for cells in table], separator)
        for index, name in enumerate(header)
        if name and index not in ends
    }
    return Links([(cells[ends[0]], cells[ends[1]]) for cells in table], columns, lines)


def _separator(text: str) -> tuple[str, str]:
    """The separator that Excel's `sep=` line names, or else the commonest in the header."""
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', text):
        return text[declared.end() :], declared[1]
    header = re.sub(r'"[^"]*"', "", text.lstrip().partition("\n")[0])
    return text, max(_SEPARATORS, key=header.count)


def _rows(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not empty."""
    # Strict quoting, since a stray quote would otherwise swallow the rows after it.
    text = re.sub(r'" +$', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {line}: broken quotes or an overlong cell ({error})") from None


def _end_column(header: list[str], chosen: str | None, role: str) -> int:
    column = find_column(header, chosen or role)
    if column is None:
        known = some_of([quoted(name) for name in header if name], 20) or "none"
        advice = "" if chosen else f" Start the file with the header source,target or name a column with --{role}."
        raise InputError(f"there is no column {quoted(chosen or role)}; the columns are {known}.{advice}")
    return header.index(column)


def _values(cells: list[str], separator: str) -> list[object]:
    """Read 0,5 as 0.5, unless every such cell could be a whole number like 1,500."""
    with_comma = [cell for cell in cells if "," in cell and _DECIMAL_COMMA.fullmatch(cell)]
    are_decimal = with_comma and (separator == ";" or not all(map(_THOUSANDS.fullmatch, with_comma)))
    # A point beside decimal commas might group thousands, so then the commas stay, to be refused.
    if are_decimal and not any("." in cell for cell in cells):
        cells = [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in cells]
    return [cell or None for cell in cells]
