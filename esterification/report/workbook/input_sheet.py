"""Draws a sheet that people fill in: yellow cells, drop-downs, and numbers that stay exact."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from esterification.files.fields import Field
from esterification.files.scenario_workbook import layout
from esterification.files.scenario_workbook.layout import SheetLayout, TableLayout
from esterification.report.workbook import styles
from esterification.report.workbook.book import Book, SheetWriter
from esterification.scenario.schema import MOST_STAGES

_TAB_COLOUR = "#E6C84F"
_WIDEST_NOTE = 150
_WIDEST_UNWRAPPED = 140


@dataclass(frozen=True)
class Label:
    """Text that is not to be edited."""

    text: str
    strong: bool = False
    muted: bool = False


@dataclass(frozen=True)
class Input:
    """A cell to fill in, with the choices of its drop-down."""

    value: str | float | None
    choices: tuple[str, ...] | str = ()
    is_text: bool = False


Rows = Sequence[Sequence[Label | Input | str | float | None]]
"""A bare value is an input with the choices of its column."""


@dataclass(frozen=True)
class InputTable:
    """The content of one table of a sheet's layout."""

    rows: Rows
    spare_rows: int = 0
    entries: Sequence[str] = ()
    """The further headings of an open-ended table."""


def add_input_sheet(book: Book, sheet: SheetLayout, tables: Sequence[InputTable]) -> None:
    """Append a sheet, with the content of each table of its layout."""
    pairs = list(zip(sheet.tables, tables, strict=True))
    count = max(len(shape.columns) + len(table.entries) for shape, table in pairs)
    widths = [*sheet.widths, *[sheet.widths[-1]] * count][:count]
    _InputSheet(book, sheet.name, widths).draw(sheet, pairs)


def _header_row(sheet: SheetLayout) -> int:
    """Counted from 0."""
    return len(sheet.notes) + 2


def _stage_names() -> str:
    first, row = len(layout.STAGES.tables[0].columns), _header_row(layout.STAGES)
    return f"={layout.STAGES.name}!{xl_range_abs(row, first, row, first + MOST_STAGES - 1)}"


class _InputSheet(SheetWriter):
    def draw(self, sheet: SheetLayout, tables: Sequence[tuple[TableLayout, InputTable]]) -> None:
        self._lines = 1
        self._drop_downs: dict[str | tuple[str, ...], list[tuple[int, int]]] = {}
        self.excel.set_tab_color(_TAB_COLOUR)
        if sheet.tables[0].open_ended:
            self.excel.freeze_panes(_header_row(sheet) + 1, 0)
            self.excel.repeat_rows(_header_row(sheet))
        self.line(sheet.title, styles.TITLE, 26)
        columns = max(1, sum(reach <= _WIDEST_NOTE for reach in accumulate(self.widths)))
        for note in sheet.notes:
            self.paragraph(note, styles.PLAIN, columns)
        for shape, table in tables:
            self.end_row(8)
            self._table(shape, table)
        for choices, cells in self._drop_downs.items():
            options = {
                "validate": "list",
                "source": choices if isinstance(choices, str) else list(choices),
                "multi_range": " ".join(xl_rowcol_to_cell(*cell) for cell in cells),
                "show_error": False,  # typing stays free: loading checks it
            }
            self.excel.data_validation(*cells[0], *cells[0], options)

    def _table(self, shape: TableLayout, table: InputTable) -> None:
        for column, field in enumerate(shape.columns):
            look = {"align": "left" if field.is_text else "center", "valign": "vcenter"}
            self.put(column, field.label, styles.HEADER | look)
        for column, name in enumerate(table.entries, len(shape.columns)):
            self._input(Input(name, is_text=True), column, styles.STRONG | styles.CENTRED)
        self._end_fitted_row(5)
        count = len(shape.columns) + len(table.entries)
        for row in [*table.rows, *[[]] * table.spare_rows]:
            for column, item, known in zip_longest(range(count), row, shape.columns):
                self._cell(item, known, column)
            self._end_fitted_row(1)

    def _end_fitted_row(self, padding: float) -> None:
        self.end_row(styles.LINE_HEIGHT * self._lines + padding)
        self._lines = 1

    def _cell(
        self, item: Label | Input | str | float | None, field: Field | None, column: int
    ) -> None:
        if isinstance(item, Label):
            font = styles.MUTED if item.muted else styles.STRONG if item.strong else styles.PLAIN
            # A record's long line is cut off by its row, and does not run on beyond the page.
            look = styles.WRAPPED | {"text_wrap": len(item.text) > _WIDEST_UNWRAPPED}
            self.put(column, item.text, font | styles.RULE | look | {"align": "left"})
            return
        if field and field.label == layout.STAGE.label:
            self._offer(_stage_names(), column)
        if not isinstance(item, Input):
            item = Input(item, field.choices, field.is_text) if field else Input(item)
        self._input(item, column, styles.PLAIN)

    def _input(self, item: Input, column: int, emphasis: styles.Look) -> None:
        value = item.value
        look = styles.INPUT | styles.WRAPPED | {"align": "left" if item.is_text else "center"}
        if item.is_text:
            look["num_format"] = "@"  # so that Excel makes no date or formula of a name
        if isinstance(value, float) and float(f"{value:.15g}") != value:
            value = repr(value)  # spreadsheets keep 15 figures, and a result depends on all 17
            look |= {"text_wrap": False, "shrink": True}
        elif isinstance(value, str):
            self._lines = max(self._lines, styles.line_count(value, self.widths[column]))
        self.put(column, value, {**look, **emphasis})
        if item.choices:
            self._offer(item.choices, column)

    def _offer(self, choices: str | tuple[str, ...], column: int) -> None:
        """Give a cell of this row a drop-down: of these texts, or of the cells named."""
        self._drop_downs.setdefault(choices, []).append((self.row, column))
