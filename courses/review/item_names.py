"""The items of a review, and what each is called."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from courses.display.full_tiny_empty import TINY


class Topic(TextChoices):
    """What an item is about. Its value is part of an address, and its label heads its rows."""

    EMPTY_CLASSES = "empty-classes", _("Empty classes")
    TINY_CLASSES = "tiny-classes", _("Tiny classes")
    FULL_CLASSES = "full-classes", _("Full and overfull classes")
    UNSTAFFED = "nobody-hired", _("Classes with nobody hired")
    BUSY_PROFESSORS = "busy-professors", _("Professors near their whole week")
    NEAR_GRADUATES = "near-graduates", _("One clash or seat from graduating")
    NO_GRADE = "no-grade", _("With no grade")
    LIGHT_GRADES = "light-grades", _("Far below their period's load")
    OVERDUE = "overdue", _("Overdue disciplines left out")
    AHEAD = "ahead", _("Ahead of their period")
    APPROVE_AGAIN = "approve-again", _("Must approve again")
    # These are no items: the figures and the charts lead to them.
    BROKEN_LOCKS = "broken-locks", _("Without a class that is locked for them")
    SHORT = "short", _("Without all that is due")
    CLASSES = "classes", _("Classes by size")
    PROFESSORS = "professors", _("Professors by weekly hours")
    STUDENTS = "students", _("Students by weekly hours")


CLASS_TOPICS = (
    Topic.EMPTY_CLASSES,
    Topic.TINY_CLASSES,
    Topic.FULL_CLASSES,
    Topic.UNSTAFFED,
    Topic.CLASSES,
)
PROFESSOR_TOPICS = (Topic.BUSY_PROFESSORS, Topic.PROFESSORS)
FILTERS = (Topic.NO_GRADE, Topic.LIGHT_GRADES, Topic.NEAR_GRADUATES, Topic.AHEAD)
"""The topics by which the list of grades can be narrowed."""


def counted(topic: Topic, count: int) -> str:
    """The words that follow a count, such as "empty classes"."""
    words = {
        Topic.EMPTY_CLASSES: ngettext("empty class", "empty classes", count),
        Topic.TINY_CLASSES: ngettext(
            "class of up to %(tiny)s students", "classes of up to %(tiny)s students", count
        ),
        Topic.FULL_CLASSES: ngettext("full or overfull class", "full or overfull classes", count),
        Topic.UNSTAFFED: ngettext("class with nobody hired", "classes with nobody hired", count),
        Topic.BUSY_PROFESSORS: ngettext(
            "professor near their whole week", "professors near their whole week", count
        ),
        Topic.NEAR_GRADUATES: ngettext(
            "student would graduate but for one clash or seat",
            "students would graduate but for one clash or seat",
            count,
        ),
        Topic.NO_GRADE: ngettext("student with no grade", "students with no grade", count),
        Topic.LIGHT_GRADES: ngettext(
            "student with under half of their period's load",
            "students with under half of their period's load",
            count,
        ),
        Topic.OVERDUE: ngettext(
            "overdue discipline left out", "overdue disciplines left out", count
        ),
        Topic.AHEAD: ngettext(
            "student ahead of their period", "students ahead of their period", count
        ),
        Topic.APPROVE_AGAIN: ngettext(
            "student must approve again", "students must approve again", count
        ),
    }
    return words[topic] % {"tiny": TINY}
