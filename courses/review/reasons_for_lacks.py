"""Why a student lacks a grade or a discipline, in a few words, and what mends each case."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from solver.diagnosis import Obstacle, Want


class Reason(NamedTuple):
    label: Any
    advice: Any
    pages: tuple[tuple[Any, str], ...] = ()
    """The label and route of each page that mends it for many students at once."""


INACTIVE = "inactive"
UNOFFERED = frozenset({Obstacle.NOT_OFFERED, Want.NAMESAKE})
"""The causes that no timetable would mend."""

REASONS: dict[str, Reason] = {
    Obstacle.NOT_OFFERED: Reason(
        _("Not offered this term"),
        _("Open a class of what they owe. If they no longer study here, change their status."),
        ((_("What to open next"), "lost-hours"),),
    ),
    Want.NAMESAKE: Reason(
        _("On offer under another code"),
        _(
            "A discipline on offer has the same name as one that they owe. If it is the same, "
            "confirm the equivalence and generate again."
        ),
        ((_("Suggested equivalences"), "equivalences"),),
    ),
    Want.UNDESCRIBED: Reason(
        _("Owes only disciplines known just by their code"),
        _("The history shows the codes. Add those disciplines, or correct the history."),
        ((_("Disciplines"), "discipline-list"),),
    ),
    Want.NOTHING_OWED: Reason(
        _("Owes nothing"),
        _("Give them a curriculum if they have none. Otherwise mark them as graduated."),
    ),
    Want.LOCKS: Reason(
        _("The locked classes do not fit together"),
        _("Repair the draft, or undo a lock in the student's grade."),
    ),
    Obstacle.NO_SEAT: Reason(
        _("No free seat"),
        _("Give the class more seats, or open another."),
        ((_("Offerings"), "offering-list"),),
    ),
    Obstacle.CLASH: Reason(
        _("Clashes with another class"), _("Move one of the classes on the grid.")
    ),
    Obstacle.LIMIT: Reason(
        _("Beyond the student's limit"), _("Raise the weekly limit in the student's record.")
    ),
    Obstacle.CLOSED: Reason(
        _("Meets when the student is not available"),
        _("Check the availability in the student's record, or move the class."),
    ),
    Obstacle.COREQUISITE: Reason(
        _("Lacks a co-requisite or a part"),
        _("The student's grade says which. Offer it, or move it to a free time."),
    ),
    Obstacle.REMOVED: Reason(
        _("Removed by the coordinator"), _("Undo the choice in the student's grade.")
    ),
    Obstacle.PREREQUISITE: Reason(
        _("Lacks a prerequisite"),
        _("Check the history, or waive the prerequisite in the student's grade."),
    ),
    Obstacle.PERIOD: Reason(
        _("Has not reached the minimum period"), _("Check the period in the student's record.")
    ),
    Obstacle.AHEAD: Reason(
        _("Only later periods are on offer"),
        _("Check the period in the student's record, or let students study further ahead."),
        ((_("Rules of a grade"), "grade-rules"),),
    ),
    Obstacle.NONE: Reason(
        _("Would fit with today's data"), _("Update the grades on the grid, or generate again.")
    ),
    INACTIVE: Reason(
        _("No longer active in this term"), _("The next version will leave them out.")
    ),
}
