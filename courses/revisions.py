"""Each term has a revision that changes whenever its problem may have. It tells, without reading
the data, whether a cached problem is still good and whether a timetable is out of date.

Saving or deleting a record renews it. Code that writes in bulk, or that writes histories, calls
`data_changed` itself: signals on those tables would make deleting a million rows slow.
"""

from typing import Any

from django.db.models import Model
from django.db.models.signals import m2m_changed, post_delete, post_save

from courses import models
from courses.models.fields import new_token


def data_changed(term_id: int | None = None) -> None:
    terms = models.Term.objects.filter(pk=term_id) if term_id else models.Term.objects.all()
    terms.update(revision=new_token())


def _changed(instance: Model, action: str = "post", raw: bool = False, **signal: Any) -> None:
    if action.startswith("post") and not raw:
        is_term = isinstance(instance, models.Term)
        data_changed(instance.pk if is_term else getattr(instance, "term_id", None))


def watch_models() -> None:
    for model in (
        *(models.Course, models.Discipline, models.Period, models.Professor, models.Student),
        *(models.Term, models.Week, models.Shift, models.Room, models.Cohort, models.Offering),
        *(models.Contract, models.Enrolment, models.GradeChoice),
    ):
        post_save.connect(_changed, model)
        post_delete.connect(_changed, model)
        for field in model._meta.many_to_many:
            if field.related_model is not models.User:
                m2m_changed.connect(_changed, field.remote_field.through)
