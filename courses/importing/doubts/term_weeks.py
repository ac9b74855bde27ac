"""Whether a file's loads are lessons a week, or the hours of a whole term."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from courses.importing.questions import Questions

_USUAL_WEEKS = (20, 18, 15, 16, 17, 19, 21, 22, 40, 36)
"""The commonest first."""
_MOST_LESSONS = 12


def ask_weeks(
    questions: Questions, loads: Collection[int], look_weekly: bool = False
) -> int | None:
    """The number of weeks by which to divide these loads, some of which are large for one."""
    choices = {"1": _("lessons a week")}
    for weeks in sorted(_USUAL_WEEKS):
        choices[str(weeks)] = _("hours in a term of %(weeks)s weeks") % {"weeks": weeks}
    text = _("The loads in this file go up to %(load)s. What are they?") % {"load": max(loads)}
    proposal = "1" if look_weekly else _proposal(loads)
    answer = questions.ask("weeks", text, choices, proposal, rows=len(loads))
    return None if answer is None else int(answer)


def _proposal(loads: Collection[int]) -> str | None:
    """Of the lengths that divide every load, the one that gives the most loads in pairs: 60 hours
    are 4 lessons in 15 weeks rather than 3 in 20."""

    def in_pairs(weeks: int) -> int:
        return sum(load // weeks % 2 == 0 and load // weeks <= _MOST_LESSONS for load in loads)

    fitting = [weeks for weeks in _USUAL_WEEKS if all(load % weeks == 0 for load in loads)]
    return str(max(fitting, key=in_pairs)) if fitting else None
