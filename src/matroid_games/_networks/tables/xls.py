"""Workbooks in Excel's older format, through xlrd, which unlike calamine tells an error from a blank."""

import io
from functools import partial
from typing import Any

from matroid_games._base.archives import refusing_damage
from matroid_games._base.extras import require_extra
from matroid_games._networks.tables.cells import cell_text
from matroid_games._networks.tables.sheets import Cells, Merged, Sheet, filled_rows


def xls_sheets(data: bytes) -> list[Sheet]:
    xlrd = require_extra("xlrd", "excel", "reading xls files")
    # On a damaged file xlrd fails in many ways.
    with refusing_damage("xls", (Exception,)):
        book = xlrd.open_workbook(file_contents=data, ragged_rows=True, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
        return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    def cells(sheet: Any) -> Cells:
        merged = [Merged(range(top + 1, end + 1), range(left, right)) for top, end, left, right in sheet.merged_cells]
        return Cells(filled_rows(list(map(text, row)) for row in sheet.get_rows()), merged)

    return [Sheet(sheet.name, bool(sheet.visibility), partial(cells, sheet)) for sheet in book.sheets()]
