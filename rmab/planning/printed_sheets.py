"""A workbook whose sheets print on A4, and in which users' text stays text."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

MAX_SHEETS = 2_000
_A4 = 9
_NAME_LENGTH = 31
_TITLE_LENGTH = 110  # doubled, it still fits Excel's 255
_WIDEST, _UPRIGHT = 42, 100  # in characters: of a column, and of a page that is not turned
_CONTROL = r"\x00-\x1f\ufffe\uffff"


@dataclass(frozen=True)
class PrintedSheet:
    name: str
    title: str  # at the top of every page
    table: pd.DataFrame


def printed_workbook(sheets: Sequence[PrintedSheet]) -> bytes:
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:  # or it would write the records to disk
        cell = {"border": 1, "text_wrap": True, "valign": "top", "align": "left"}
        text = cell | {"num_format": "@"}
        heading = text | {"bold": True, "bg_color": "#E7E7E7"}
        styles = [book.add_format(each) for each in (heading, text, cell)]
        for name, sheet in zip(_safe_names(each.name for each in sheets), sheets, strict=True):
            page = book.add_worksheet(name)
            _set_up(page, sheet)
            _fill(page, sheet.table, *styles)
    return data.getvalue()


def _safe_names(names: Iterable[str]) -> Iterator[str]:
    taken = {"history"}  # Excel keeps this one for itself
    for name in names:
        plain, copy = re.sub(rf"[][:*?/\\{_CONTROL}]", " ", name).strip("' "), 1
        safe = _cut(plain, _NAME_LENGTH)
        while safe.casefold() in taken:
            copy += 1
            safe = f"{_cut(plain, _NAME_LENGTH - len(f' ({copy})'))} ({copy})"
        taken.add(safe.casefold())
        yield safe


def _cut(name: str, length: int) -> str:
    """Shorten a sheet's name. Excel counts in UTF-16, and bars a last apostrophe or no name."""
    return (
        name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ") or "Sheet"
    )


def _set_up(page: Any, sheet: PrintedSheet) -> None:
    widths = [
        min(_WIDEST, 2 + max(len(str(cell)) for cell in (heading, *cells)))
        for heading, cells in sheet.table.items()
    ]
    for at, width in enumerate(widths):
        page.set_column(at, at, width)
    if sum(widths) > _UPRIGHT:
        page.set_landscape()
    page.set_paper(_A4)
    page.set_margins(left=0.4, right=0.4)
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.freeze_panes(1, 0)
    # In a header, & starts a code, and the library reads &[Picture] as one even when it is doubled.
    title = re.sub(f"[{_CONTROL}]", " ", sheet.title[:_TITLE_LENGTH]).replace("&[", "& [")
    page.set_header("&L&B" + title.replace("&", "&&"))
    page.set_footer("&RPage &P of &N")


def _fill(page: Any, table: pd.DataFrame, heading: object, text: object, number: object) -> None:
    for row, cells in enumerate([tuple(table.columns), *table.itertuples(index=False, name=None)]):
        for column, cell in enumerate(cells):
            style = text if row else heading
            if not isinstance(cell, str):
                page.write_number(row, column, cell, number)
            elif not cell:
                page.write_blank(row, column, None, style)
            elif cell.startswith("<r>") and cell.endswith("</r>"):  # or it would go in as markup
                page.write_rich_string(row, column, cell[0], cell[1], cell[2:], style)
            else:
                page.write_string(row, column, cell, style)
