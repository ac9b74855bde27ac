"""The table that every list derives from, and the kinds of column that they share."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from courses.db.text_search import Fold
from courses.exporting.sheets import table_workbook


class Table(tables.Table):
    """A table whose first column links to `link(record)`, where that gives an address."""

    def __init__(self, rows: Any, link: Any = None, **options: Any) -> None:
        super().__init__(rows, **options)
        self.link = link
        if link:
            # django-tables2 documents links only as part of a column's declaration.
            next(iter(self.columns)).link = self._linked

    def _linked(self, content: Any, record: Any, **context: Any) -> Any:
        url = self.link(record)
        return format_html('<a href="{}">{}</a>', url, content) if url else content

    def paginate(self, per_page: int, **options: Any) -> Any:
        """Take a negative `per_page` in the address as 0, which gives the library's default."""
        return super().paginate(per_page=max(per_page, 0), **options)

    @cached_property
    def linked_records(self) -> set[Any]:
        """The records of this page that the user may open. Only they can be ticked."""
        return {row.record for row in self.paginated_rows if self.link(row.record)}

    def order_name(self, rows: Any, descending: bool) -> tuple[Any, bool]:
        """Sort Álgebra before Banco. django-tables2 calls this for a column called `name`."""
        name = Fold("name")
        return rows.order_by(name.desc() if descending else name.asc(), "pk"), True

    def workbook(self, title: str) -> bytes:
        """An Excel file with the rows of all pages, in the table's order."""
        headers, *rows = self.as_values()
        cells = ([v if v is None or isinstance(v, int) else str(v) for v in row] for row in rows)
        return table_workbook(title, [(header, 24) for header in headers], cells)


def number(label: Any, **options: Any) -> tables.Column:
    """A column of figures, which are aligned to the right."""
    return tables.Column(label, attrs={"cell": {"class": "figure"}}, **options)


def labelled(label: Any, figure: bool = False, **options: Any) -> tables.Column:
    """A column whose cells name it, since on a phone a row is folded and leaves the header."""
    look = {"class": "figure"} if figure else {}
    return tables.Column(label, attrs={"th": look, "td": look | {"data-label": label}}, **options)
