"""Writes cells and tables with XlsxWriter, in one style."""

from collections.abc import Hashable, Sequence
from typing import Any

from railcst.documents.workbooks.formulas import Cells, Formula, Shown
from railcst.documents.workbooks.layout import HEADER_ROWS, TableArea

ACCENT = "#1B4A7A"
TITLE = {"bold": True, "font_size": 15, "font_color": ACCENT}
REMARK = {"font_color": "#56616E"}
HEADER = {
    "bold": True,
    "font_color": "white",
    "bg_color": ACCENT,
    "text_wrap": True,
    "valign": "top",
}
INPUT = {"font_color": "#0000C0", "bg_color": "#FFFBE0", "border": 1, "border_color": "#E6E0B8"}
_HIGHLIGHTS: dict[str, dict[str, Any]] = {
    "probable": {"bg_color": "#F8DFDB", "font_color": "#8C241A", "bold": True},
    "possible": {"bg_color": "#FCEFD3", "font_color": "#6B4300", "bold": True},
    "failed": {"font_color": "#8C241A", "bold": True},
    "not assessed": {"bg_color": "#E4E7EB"},
    "not reached": {"font_color": "#7A8591"},
}


class SheetWriter:
    def __init__(self, book: Any, name: str, explanation: str, title: str | None = None) -> None:
        self._book = book
        self._formats: dict[str, Any] = {}
        self.page = book.add_worksheet(name)
        self.page.set_landscape()
        self.page.set_paper(9)  # A4
        self.page.fit_to_pages(1, 0)
        self.put(0, 0, title or name, TITLE)
        self.put(1, 0, explanation, REMARK)

    def style(self, properties: dict[str, Any]) -> Any:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]

    def put(self, row: int, column: int, content: Formula | Shown, style: dict[str, Any]) -> None:
        self._write(row, column, content, self.style(style))

    def _write(self, row: int, column: int, content: Formula | Shown, cell_format: Any) -> None:
        """Text is always written as text, so nothing that a user typed can become a formula."""
        if isinstance(content, Formula):
            value = content.value if isinstance(content.value, str) else float(content.value or 0)
            self.page.write_formula(row, column, content.text, cell_format, value)
        elif content is None or content == "":
            self.page.write_blank(row, column, None, cell_format)
        elif isinstance(content, str):
            self.page.write_string(row, column, content, cell_format)
        else:
            self.page.write_number(row, column, float(content), cell_format)

    def highlight(self, *area: int) -> None:
        for word, style in _HIGHLIGHTS.items():
            rule = {"type": "text", "criteria": "begins with", "value": word}
            self.page.conditional_format(*area, rule | {"format": self.style(style)})


class TableSheet(SheetWriter):
    def __init__(self, book: Any, table: TableArea) -> None:
        super().__init__(book, table.name, table.explanation)
        self._table, self._label_format = table, self.style({"align": "left"})
        self._column_formats = {}
        self.put(HEADER_ROWS - 2, 0, "Point of the Annex", REMARK)
        for index, (title, width) in enumerate(table.labels.items()):
            self.put(HEADER_ROWS - 1, index, title, HEADER)
            self.page.set_column(index, index, width + 2)
        for name, column in table.columns.items():
            index = table.index(name)
            title = column.title + (
                " [input]" if column.is_input and table.name != "Figures" else ""
            )
            self.put(HEADER_ROWS - 2, index, column.point, REMARK | {"align": "right"})
            self.put(HEADER_ROWS - 1, index, title, HEADER | {"align": "right"})
            self.page.set_column(index, index, column.width)
            style = {"num_format": column.number_format, "align": "right"}
            self._column_formats[name] = self.style(style | INPUT if column.is_input else style)
        corner = (HEADER_ROWS + len(table.rows) - 1, len(table.labels) + len(table.columns) - 1)
        self.page.set_row(HEADER_ROWS - 1, 66)
        self.page.freeze_panes(HEADER_ROWS, len(table.labels))
        self.page.repeat_rows(HEADER_ROWS - 2, HEADER_ROWS - 1)
        self.page.autofilter(HEADER_ROWS - 1, 0, *corner)
        self.page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.highlight(HEADER_ROWS, 0, *corner)

    def put_row(self, key: Hashable, labels: Sequence[str | int], cells: Cells) -> None:
        row = self._table.rows[key]
        for index, label in enumerate(labels):
            self._write(row, index, label, self._label_format)
        for index, (name, cell_format) in enumerate(self._column_formats.items(), len(labels)):
            self._write(row, index, cells[name], cell_format)
