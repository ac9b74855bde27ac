"""The review as a list of counts, each with a line that says more."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses.display.wording import number
from courses.review.item_names import Topic, counted
from courses.review.reasons_for_lacks import REASONS
from courses.review.version_review import Review, head_count

_REASONS_NAMED = 3


class Item(NamedTuple):
    topic: Topic
    amount: int
    note: str = ""
    is_serious: bool = False

    @property
    def words(self) -> str:
        # Portuguese plural rules count 0 as singular, but people write "0 turmas".
        return counted(self.topic, self.amount or 2)


def class_items(review: Review) -> list[Item]:
    """The items about classes and professors. A version with no students has none about sizes."""
    unstaffed = len(review.classes(Topic.UNSTAFFED))
    staffing = [Item(Topic.UNSTAFFED, unstaffed, is_serious=True), _busy_professors(review)]
    if not review.version.has_students:
        return staffing
    return [_empty_classes(review), _tiny_classes(review), _full_classes(review), *staffing]


def student_items(review: Review) -> list[Item]:
    def head_count_of(topic: Topic, is_serious: bool = False) -> Item:
        return Item(topic, head_count(review.students(topic)), is_serious=is_serious)

    items = [
        head_count_of(Topic.NEAR_GRADUATES, is_serious=True),
        _no_grade(review),
        head_count_of(Topic.LIGHT_GRADES),
        _overdue(review),
        head_count_of(Topic.AHEAD),
    ]
    return [*items, _approve_again(review)] if review.published else items


def _empty_classes(review: Review) -> Item:
    classes, note = review.classes(Topic.EMPTY_CLASSES), ""
    if count := sum(item.cohorts_are_empty for item in classes):
        note = _("%(count)s in cohorts that have no student") % {"count": number(count)}
    return Item(Topic.EMPTY_CLASSES, len(classes), note, is_serious=True)


def _tiny_classes(review: Review) -> Item:
    classes, note = review.classes(Topic.TINY_CLASSES), ""
    if count := sum(item.students == 1 for item in classes):
        text = ngettext("%(count)s class of one student", "%(count)s classes of one student", count)
        note = text % {"count": number(count)}
    return Item(Topic.TINY_CLASSES, len(classes), note)


def _full_classes(review: Review) -> Item:
    classes, everything, note = review.classes(Topic.FULL_CLASSES), review.survey.classes, ""
    if overfull := sum(item.is_overfull for item in classes):
        note = _("%(count)s with more students than seats") % {"count": number(overfull)}
    elif everything and not classes:  # perhaps only because no seats are recorded
        largest = max(item.students for item in everything)
        note = _("Students in the largest class: %(count)s") % {"count": number(largest)}
    return Item(Topic.FULL_CLASSES, len(classes), note, is_serious=bool(overfull))


def _busy_professors(review: Review) -> Item:
    professors, note = review.professors(Topic.BUSY_PROFESSORS), ""
    if professors:
        busiest = professors[0]
        note = _("%(name)s: %(hours)s h, with %(available)s slots available") % {
            "name": busiest.name,
            "hours": busiest.hours,
            "available": busiest.available_hours,
        }
    return Item(Topic.BUSY_PROFESSORS, len(professors), note)


def _no_grade(review: Review) -> Item:
    reasons = review.why_empty
    note = " · ".join(
        f"{REASONS[key].label}: {number(count)}" for key, count in reasons[:_REASONS_NAMED]
    )
    return Item(Topic.NO_GRADE, sum(count for _key, count in reasons), note)


def _overdue(review: Review) -> Item:
    note = ""
    if count := head_count(review.students(Topic.OVERDUE)):
        text = ngettext("Owed by %(count)s student", "Owed by %(count)s students", count)
        note = text % {"count": number(count)}
    return Item(Topic.OVERDUE, len(review.overdue_disciplines), note)


def _approve_again(review: Review) -> Item:
    rows, note = review.students(Topic.APPROVE_AGAIN), ""
    if rows:
        approved = head_count(row for row in rows if row.student in review.approvers)
        note = _("Their week differs from the published one. Had approved it: %(count)s") % {
            "count": number(approved)
        }
    return Item(Topic.APPROVE_AGAIN, head_count(rows), note)
