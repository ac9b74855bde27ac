"""Record an import so that it can be undone, and undo it."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import IntegrityError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from courses import models
from courses.db.revisions_and_locks import calendar_changed, take_turn
from courses.errors import RefusedError
from courses.importing.accounts import correct_accounts
from courses.importing.changes import Changes
from courses.importing.undoing import journal
from courses.importing.undoing.journal import RowsSnapshot, Snapshot, TableJournal

_RECORDS: tuple[Any, ...] = (
    *(models.Course, models.Discipline, models.AlternativePrerequisite, models.Curriculum),
    *(models.Period, models.ElectiveGroup, models.Professor, models.Student, models.Room),
    *(models.Week, models.Holiday, models.Shift, models.RoomUse, models.Cohort, models.Offering),
    *(models.Contract, models.Enrolment, models.GradeChoice, models.WeekCorrection),
)
"""What an import may write, with their links, besides the term and the large tables."""
_LARGE: dict[str, Any] = {"history": models.HistoryEntry, "owed": models.Student.also_owed.through}


@contextmanager
def recording(plan: Changes, name: str, has_draft: bool) -> Iterator[None]:
    """Wraps the writing of a plan, in its transaction. One that changes nothing is not recorded,
    so the import before it can still be undone."""
    written = {table for table, it in plan.outcomes.items() if it.added or it.changed}
    if not written and not has_draft:
        yield
        return
    whole = _tables(written, has_draft)
    snapshots: list[Snapshot | RowsSnapshot] = [Snapshot(model) for model in whole]
    added_to = models.Version, models.Change
    snapshots += [Snapshot(model, added_to=True) for model in added_to]
    snapshots += [RowsSnapshot(rows) for rows in _of_placeholders() if rows.model not in whole]
    yield
    tables = filter(None, (snapshot.journal() for snapshot in snapshots))
    author = plan.access.user if plan.access.user.pk else None
    models.LastImport.objects.all().delete()
    models.LastImport.objects.create(
        name=name[-200:], author=author, state=_state(), journal=journal.pack(tables)
    )


def _tables(written: set[str], has_draft: bool) -> list[Any]:
    """The large tables are read only if they are written, and the others only if more is."""
    tables = [models.Term, models.RememberedChoices, *(_LARGE[n] for n in written & _LARGE.keys())]
    if "history" in written:
        tables.append(models.EarlierOutcome)
    if has_draft or written - _LARGE.keys():
        links = (field.remote_field.through for m in _RECORDS for field in m._meta.many_to_many)
        tables += [*_RECORDS, *(link for link in links if link not in _LARGE.values())]
    return tables


def _of_placeholders() -> Iterator[QuerySet[Any]]:
    """In each table, the rows that refer to a record of expected entrants, such as its grades. An
    import of the real entrants deletes that record, and so deletes or changes these."""
    placeholders = models.Student.objects.filter(placeholder=True)
    for model in apps.get_app_config("courses").get_models(include_auto_created=True):
        for field in model._meta.fields:
            if field.related_model is models.Student:
                yield model._base_manager.filter(**{f"{field.name}__in": placeholders})


def _state() -> dict[str, str]:
    """All that could be built on an import. The terms' rows hold their revisions, which stand for
    most of the data. The other tables here are those that renew no revision."""
    accounts = models.User.objects.filter(Q(professor__isnull=False) | Q(student__isnull=False))
    data = (models.Term, models.Curriculum, models.Holiday, models.Course.coordinators.through)
    return {
        "data": _digest(*(model._default_manager.values_list() for model in data)),
        "memory": _digest(models.RememberedChoices.objects.values_list("pk")),
        "timetables": _digest(models.Version.objects.values_list("pk", "edition", "name")),
        "accounts": _digest(accounts.values_list("pk", "role", "email", "professor", "student")),
        "program": _digest(MigrationRecorder.Migration.objects.values_list("name")),
    }


def _digest(*tables: QuerySet[Any, Any]) -> str:
    return hashlib.sha256(repr([list(rows.order_by("pk")) for rows in tables]).encode()).hexdigest()


def last_import_for(user: models.User) -> models.LastImport | None:
    """The last import, if this user may undo it: its author may, and any administrator."""
    rows = models.LastImport.objects.defer("journal")
    return (rows if user.is_administrator else rows.filter(author=user)).first()


def obstacle(last: models.LastImport) -> str | None:
    """Why the import can no longer be undone."""
    if models.Run.objects.filter(state=models.State.RUNNING).exists():
        return _("It cannot be undone while a timetable is being generated.")
    if models.Plan.objects.filter(created_at__gte=last.created_at).exists():
        return _("It cannot be undone: a plan of offerings has been made since.")
    changed = _("It cannot be undone: the data has been changed since.")
    causes = {
        "timetables": _("It cannot be undone: a timetable has been made or changed since."),
        "data": changed,
        "memory": changed,
        "accounts": _("It cannot be undone: people's accounts have been made or changed since."),
        "program": _("It cannot be undone: the program has been upgraded since."),
    }
    state = _state()
    return next(
        (cause for part, cause in causes.items() if state[part] != last.state.get(part)), None
    )


@transaction.atomic
def undo(user: models.User, pk: int) -> models.LastImport:
    """Undo the import with this number, or raise `RefusedError`. The terms get their revisions
    back with their data, so the timetables that were up to date before it are so again."""
    take_turn()
    last = last_import_for(user)
    if last is None or last.pk != pk:
        raise RefusedError(_("This import is no longer the last one, or has been undone already."))
    if cause := obstacle(last):
        raise RefusedError(cause)
    tables = {table.model: table for table in journal.unpack(bytes(last.journal))}
    calendars = _calendars()
    if drafts := tables.pop(models.Version._meta.label_lower, None):
        made = {"pk__gt": drafts.last_before, "origin": models.Version.Origin.IMPORTED}
        models.Version.objects.filter(**made).delete()
    # These left no timetable, and their reasons are about the data that is going.
    models.Run.objects.filter(created_at__gte=last.created_at).delete()
    for table in tables.values():
        journal.revert(table)
    _require_nothing_left_dangling()
    _move_calendars_on(calendars)
    for model in (models.Professor, models.Student):
        if model._meta.label_lower in tables:
            _follow_in_accounts(model, tables[model._meta.label_lower])
    for upload in models.Upload.objects.filter(pk=last.upload_id or 0).only("report"):
        upload.report["undone"] = True
        upload.save(update_fields=["report"])
    models.LastImport.objects.all().delete()
    return last


def _require_nothing_left_dangling() -> None:
    """Something that changes no data, such as a reminder, may refer to a record that is gone."""
    try:
        connection.check_constraints()
    except IntegrityError:
        raise RefusedError(
            _("It cannot be undone: its records have been used since, as in an e-mail.")
        ) from None


def _calendars() -> dict[int, int]:
    return dict(models.Term.objects.values_list("pk", "calendar_edition"))


def _move_calendars_on(editions: dict[int, int]) -> None:
    """Calendar programs ignore an edition that goes back, so undoing makes a further one."""
    for pk, edition in _calendars().items():
        if edition != editions[pk]:
            models.Term.objects.filter(pk=pk).update(calendar_edition=editions[pk])
            calendar_changed(pk)


def _follow_in_accounts(model: Any, table: TableJournal) -> None:
    codes = [row[table.columns.index("code")] for row in table.old_rows]
    for field in ("name", "email"):
        correct_accounts(model, codes, field)
