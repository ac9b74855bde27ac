"""Renew terms' revisions, and make transactions that change the same data take turns.

A term's revision changes whenever its problem may have. It tells, without reading the data, whether
a cached problem is still good and whether a timetable is out of date.

Saving or deleting a record renews it. Code that writes in bulk, or that writes histories, calls
`data_changed` itself: signals on those tables would make deleting a million rows slow.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db.models import F, Model
from django.db.models.signals import m2m_changed, post_delete, post_save, pre_save
from django.utils import timezone

from courses import models
from courses.models.fields import new_token

_PART_OF_A_PROBLEM = (
    models.Course,
    models.Discipline,
    models.AlternativePrerequisite,
    models.Period,
    models.ElectiveGroup,
    models.Professor,
    models.Student,
    models.Term,
    models.Week,
    models.Shift,
    models.Room,
    models.RoomUse,
    models.Cohort,
    models.Offering,
    models.Contract,
    models.Enrolment,
    models.GradeChoice,
)
_is_renewal_put_off: ContextVar[bool] = ContextVar("is_renewal_put_off", default=False)


def data_changed(term_id: int | None = None) -> None:
    """Renew a term's revision, or with no term, every term's."""
    terms = models.Term.objects.filter(pk=term_id) if term_id else models.Term.objects.all()
    terms.update(revision=new_token())


@contextmanager
def renewing_once() -> Iterator[None]:
    """Renew every term's revision at the end, and not for each of many rows that are deleted."""
    token = _is_renewal_put_off.set(True)
    try:
        yield
    finally:
        _is_renewal_put_off.reset(token)
    data_changed()


def take_turn() -> None:
    """Wait for any other transaction that changes the college's data, and so read what it wrote.
    Call it first in each such transaction. On SQLite every transaction waits by itself."""
    list(models.Term.objects.select_for_update(no_key=True).order_by("pk").values("pk"))


def lock_term(term_id: int) -> None:
    """Take turns with every other transaction that calls this for the term, on either database."""
    models.Term.objects.filter(pk=term_id).update(revision=F("revision"))


def calendar_changed(term_id: int) -> None:
    """Count a change to a term's dates. Calendar programs take it up only if the count rises."""
    models.Term.objects.filter(pk=term_id).update(
        calendar_edition=F("calendar_edition") + 1, calendar_changed_at=timezone.now()
    )


def _dates_changed(instance: Any, raw: bool = False, **signal: Any) -> None:
    if not raw:
        calendar_changed(instance.term_id)


def _before_saving_term(instance: models.Term, raw: bool, **signal: Any) -> None:
    """Count a change of the term's days, and keep a stale instance from lowering the count."""
    stored = models.Term.objects.filter(pk=instance.pk)
    if not raw and stored.exists():
        if not stored.filter(starts=instance.starts, ends=instance.ends).exists():
            calendar_changed(instance.pk)
        instance.refresh_from_db(fields=["calendar_edition", "calendar_changed_at"])


def _changed(instance: Model, action: str = "post", raw: bool = False, **signal: Any) -> None:
    if action.startswith("post") and not raw and not _is_renewal_put_off.get():
        is_term = isinstance(instance, models.Term)
        data_changed(instance.pk if is_term else getattr(instance, "term_id", None))


def watch_models() -> None:
    """Connect the signals that renew revisions and calendar editions. It runs once, at start-up."""
    pre_save.connect(_before_saving_term, models.Term)
    for dated in (models.Holiday, models.WeekCorrection, models.LessonChange):
        post_save.connect(_dates_changed, dated)
        post_delete.connect(_dates_changed, dated)
    for model in _PART_OF_A_PROBLEM:
        post_save.connect(_changed, model)
        post_delete.connect(_changed, model)
        for field in model._meta.many_to_many:
            if field.related_model is not models.User:
                m2m_changed.connect(_changed, field.remote_field.through)
