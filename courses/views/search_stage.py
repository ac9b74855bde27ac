"""What the page of a run or of a plan says that its search is doing."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from courses.jobs import queues
from solver.api import Stage

STAGE_LABELS = {
    Stage.FIRST: _("Looking for a first timetable"),
    Stage.HOURS: _("Fitting more hours into the students' grades"),
    Stage.TEACHING_HOURS: _("Closing the classes that add nothing"),
    Stage.OWN_COHORT: _("Keeping students with their own cohort"),
    Stage.COMFORT: _("Making the week more comfortable"),
    Stage.DIAGNOSIS: _("Checking whether a timetable is possible"),
}


def stage_text(name: str | None, queue: str, has_students: bool, has_choices: bool) -> str:
    """What a run or a plan is doing. `name` is None until a worker of the `queue` has taken it.
    With no students, it has no grades to speak of."""
    if name is None and queues.is_preparing(queue):
        return gettext("Preparing the search. After an installation this takes about a minute")
    if name is None:
        return gettext("Waiting for a worker")
    if not name and has_choices:
        return gettext(
            "Reading the data and preparing to choose classes. The first time, this takes about a "
            "minute"
        )
    if not name:
        return gettext("Reading the data")
    if not has_students and name in (Stage.HOURS, Stage.OWN_COHORT):
        return gettext("Arranging the week")
    return str(STAGE_LABELS[Stage(name)])
