"""What may be claimed for a version. The proof is about hours alone, so "best possible" is said
only of a timetable that could be published, and never without what is doubtful about it."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses.display import labels
from courses.models import Version
from courses.reviewing.classes import ClassSurvey, class_survey
from courses.reviewing.topics import Topic, counted


class Doubt(NamedTuple):
    topic: Topic
    amount: int

    def __str__(self) -> str:
        return f"{labels.number(self.amount)} {counted(self.topic, self.amount)}"


class Verdict(NamedTuple):
    claim: str
    tone: str
    """One of "good", "bad", "doubtful" and "plain"."""
    doubts: list[Doubt]


def verdict(version: Version) -> Verdict:
    survey = class_survey(version).get()
    serious, slight = _doubts(survey)
    doubts = serious + slight
    if broken := survey.broken_rules + len(survey.broken_locks):
        claim = ngettext("Breaks %(count)s rule", "Breaks %(count)s rules", broken)
        return Verdict(claim % {"count": labels.number(broken)}, "bad", doubts)
    if serious:
        claim = _("In need of changes") if version.is_published else _("Not ready to publish")
        return Verdict(claim, "bad", doubts)
    if not survey.students:
        return Verdict(_("Every class is placed, with no clash"), "good", [])
    if version.gap is None:
        return Verdict(_("Not compared with the best possible"), "plain", doubts)
    if version.is_out_of_date:
        return Verdict(_("Made for data that has since changed"), "plain", doubts)
    if version.gap == 0:
        claim = _("Proved best: no timetable gives more hours")
        return Verdict(claim, "doubtful" if doubts else "good", doubts)
    claim = ngettext(
        "At most %(gap)s hour from the best", "At most %(gap)s hours from the best", version.gap
    )
    return Verdict(claim % {"gap": labels.number(version.gap)}, "plain", doubts)


def _doubts(survey: ClassSurvey) -> tuple[list[Doubt], list[Doubt]]:
    """Those that nobody would publish with, and those that a college may choose to live with."""
    classes = survey.classes
    serious = [Doubt(Topic.UNSTAFFED, sum(item.is_unstaffed for item in classes))]
    slight = []
    if survey.students:
        serious.append(Doubt(Topic.EMPTY_CLASSES, sum(not item.students for item in classes)))
        if any(item.is_overfull for item in classes):
            serious.append(Doubt(Topic.FULL_CLASSES, sum(item.is_full for item in classes)))
        slight.append(Doubt(Topic.NO_GRADE, survey.empty_grades))
        slight.append(Doubt(Topic.TINY_CLASSES, sum(item.is_tiny for item in classes)))
    return [one for one in serious if one.amount], [one for one in slight if one.amount]
