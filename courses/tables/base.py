"""The one shape that every list has."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from courses.db.text_search import Fold


class Table(tables.Table):
    """The first column links to `link(record)`, where that gives an address."""

    def __init__(self, rows: Any, link: Any = None, **options: Any) -> None:
        super().__init__(rows, **options)
        self.link = link
        if link:
            # django-tables2 documents links only as part of a column's declaration.
            first = next(iter(self.columns))
            first.link = _Link(link)

    @cached_property
    def linked_records(self) -> set[Any]:
        """Those of the page that the user may open. Only they can be ticked."""
        return {row.record for row in self.paginated_rows if self.link(row.record)}

    def order_name(self, rows: Any, descending: bool) -> tuple[Any, bool]:
        """django-tables2 calls this for a column called `name`. Álgebra sorts before Banco."""
        name = Fold("name")
        return rows.order_by(name.desc() if descending else name.asc(), "pk"), True


class _Link:
    def __init__(self, address: Any) -> None:
        self.address = address

    def __call__(self, content: Any, record: Any, **context: Any) -> Any:
        url = self.address(record)
        return format_html('<a href="{}">{}</a>', url, content) if url else content


class Number(tables.Column):
    """A column of figures, which are aligned to the right."""

    def __init__(self, verbose_name: Any = None, **options: Any) -> None:
        super().__init__(verbose_name, attrs={"cell": {"class": "figure"}}, **options)
