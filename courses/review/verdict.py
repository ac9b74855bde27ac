"""The verdict at the head of a review, such as "best possible" or "not ready".

The proof is about hours alone, so "best possible" is said only of a timetable that could be
published, and never without what is doubtful about it.

A publication keeps the verdict of its day, and says beside it what has changed since.
"""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses.display import wording
from courses.models import Version
from courses.review.class_and_professor_flags import ClassSurvey, class_survey
from courses.review.data_findings import findings_as_published
from courses.review.item_names import Topic, counted
from courses.versions.proved_bounds import has_stopgap_bound


class Doubt(NamedTuple):
    topic: Topic
    amount: int

    def __str__(self) -> str:
        return f"{wording.number(self.amount)} {counted(self.topic, self.amount)}"


class Verdict(NamedTuple):
    claim: str
    tone: str
    """One of "good", "bad", "doubtful" and "plain"."""
    doubts: list[Doubt]
    remark: str = ""


def verdict(version: Version) -> Verdict:
    survey, published = class_survey(version).get(), findings_as_published(version)
    broken = survey.broken_rules + len(survey.broken_locks)
    if published is None:
        return _judge(version, survey, broken, version.is_out_of_date)
    as_published = _judge(version, survey, published.broken_rules, is_out_of_date=False)
    if broken > published.broken_rules:
        text = ngettext(
            "That was when it was published. Under today's data it breaks %(count)s rule.",
            "That was when it was published. Under today's data it breaks %(count)s rules.",
            broken,
        )
        return as_published._replace(tone="bad", remark=text % {"count": wording.number(broken)})
    if version.is_out_of_date:
        remark = _("That was when it was published. The data has changed since.")
        return as_published._replace(remark=remark)
    return as_published


def _judge(version: Version, survey: ClassSurvey, broken: int, is_out_of_date: bool) -> Verdict:
    serious, slight = _doubts(survey)
    doubts = serious + slight
    if broken:
        claim = ngettext("Breaks %(count)s rule", "Breaks %(count)s rules", broken)
        return Verdict(claim % {"count": wording.number(broken)}, "bad", doubts)
    if serious:
        claim = _("In need of changes") if version.is_published else _("Not ready to publish")
        return Verdict(claim, "bad", doubts)
    if not survey.students:
        return Verdict(_("Every class is placed, with no clash"), "good", [])
    if version.gap is None:
        return Verdict(_("Not compared with the best possible"), "plain", doubts)
    if is_out_of_date:
        return Verdict(_("Made for data that has since changed"), "plain", doubts)
    if version.gap == 0:
        claim = _("Proved best: no timetable gives more hours")
        return Verdict(claim, "doubtful" if doubts else "good", doubts)
    claim = ngettext(
        "At most %(gap)s hour from the best", "At most %(gap)s hours from the best", version.gap
    )
    remark = ""
    if has_stopgap_bound(version):
        remark = _(
            "This is a rough limit. The closer one lapsed when classes could take new times, as "
            "with another professor. Generate again to renew it."
        )
    return Verdict(claim % {"gap": wording.number(version.gap)}, "plain", doubts, remark)


def _doubts(survey: ClassSurvey) -> tuple[list[Doubt], list[Doubt]]:
    """The doubts that nobody would publish with, and those that a college may live with."""

    def doubt(topic: Topic) -> Doubt:
        return Doubt(topic, len(survey.about(topic)))

    serious, slight = [doubt(Topic.UNSTAFFED)], []
    if survey.students:
        serious.append(doubt(Topic.EMPTY_CLASSES))
        if any(item.is_overfull for item in survey.classes):
            serious.append(doubt(Topic.FULL_CLASSES))
        slight = [Doubt(Topic.NO_GRADE, survey.empty_grades), doubt(Topic.TINY_CLASSES)]
    return [one for one in serious if one.amount], [one for one in slight if one.amount]
