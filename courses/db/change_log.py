"""The log of who changed which record, which is shown under the record's form."""

from collections.abc import Collection, Iterable, Mapping

from django.db.models import Model, QuerySet
from django.utils.text import Truncator

from courses.db.bulk import BATCH
from courses.models import Change, User


def changes_of(record: Model) -> QuerySet[Change]:
    """The record's log, latest first. It is empty for a record that is not saved yet."""
    return Change.objects.filter(model=record._meta.model_name, record=record.pk or 0)


def log_addition(record: Model, author: User, field: str, added: str) -> None:
    """Log something that was added to a record outside its form, such as an equivalence."""
    log_changes(record._meta.model, author, field, {record.pk: ("", added)})


def log_changes(
    model: type[Model], author: User, field: str, texts: Mapping[int, tuple[str, str]]
) -> None:
    """Log a change to one field of many records: by row number, its text before and after."""
    name, who = str(model._meta.model_name), str(author)
    entries = (
        Change(model=name, record=pk, author=who, fields=[[field, before, after]])
        for pk, (before, after) in texts.items()
    )
    Change.objects.bulk_create(entries, BATCH)


def forget_changes(model: type[Model], pks: Collection[int]) -> None:
    """Delete the logs of records that are being deleted."""
    Change.objects.filter(model=model._meta.model_name, record__in=pks).delete()


def logged_value(value: object) -> str:
    """One value as the log shows it."""
    if isinstance(value, bool):
        return "✓" if value else "✗"
    return "" if value is None else str(value)


def logged_names(rows: Iterable[object]) -> str:
    """Several records as the log shows them. A long list is cut short."""
    return Truncator(", ".join(map(str, rows))).chars(400)
