"""Dividing a cohort among its subgroups. Left alone, the solver may put everyone in one half of a
laboratory class and nobody in the other, since that costs no hours."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from courses.display.full_tiny_empty import is_overfull
from courses.enrolment.changing_a_grade import store_locks
from courses.problem.term_data import TermData
from solver.model import Cohort, Problem, eligible


def subgroups_of(problem: Problem, cohort: Cohort) -> dict[str, list[str]]:
    """Each subgroup's offerings, of the disciplines that the cohort has for several subgroups.
    Electives side by side are not among them: those are for the students to choose."""
    by_discipline = defaultdict(list)
    for key in problem.offerings_by_cohort.get(cohort, ()):
        if problem.offerings[key].subgroup:
            by_discipline[problem.offerings[key].discipline].append(key)
    subgroups = defaultdict(list)
    for keys in by_discipline.values():
        for key in keys if len(keys) > 1 else ():
            subgroups[str(problem.offerings[key].subgroup)].append(key)
    return dict(sorted(subgroups.items()))


def divide_into_subgroups(data: TermData) -> None:
    """Lock each of the data's students in the subgroup of their cohort that has fewest so far."""
    store_locks(data, _subgroup_locks(data), reason=_("Division of the cohort into subgroups"))


def _subgroup_locks(data: TermData) -> Iterator[tuple[str, str]]:
    """The students and offerings to lock. A lock that cannot be kept stops a publication, so nobody
    is locked beyond a class's seats, and nobody who has limits of their own."""
    problem = data.problem
    subgroups = {cohort: subgroups_of(problem, cohort) for cohort in data.cohorts}
    locked: Counter[str] = Counter()
    for code, student in problem.students.items():
        choices = subgroups[data.students[code].cohort.key].values()
        has_limits = student.limit is not None or student.open_slots != problem.week.all_slots
        if not choices or has_limits:
            continue
        emptiest = min(choices, key=lambda keys: max(locked[key] for key in keys))
        for key in emptiest:
            fits = not is_overfull(locked[key] + student.weight, problem.most_seats(key))
            if fits and key in eligible(problem, student):
                locked[key] += student.weight
                yield code, key
