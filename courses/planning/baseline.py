"""What a plan is compared with: today's offerings, with their best timetable."""

from collections.abc import Collection

from courses import models
from courses.planning.candidates.candidate import Candidate
from courses.planning.candidates.survey import Survey
from courses.planning.search.outcomes import PlanOutcome
from courses.planning.search.within_budget import PointSolver
from courses.problem.fixed_courses import with_others_fixed
from courses.problem.term_data import TermData, term_outline
from courses.runs.starting import usual_base
from courses.versions import storing
from courses.versions.class_sizes import class_sizes
from solver.model import Placement, Timetable, teaching_hours
from solver.rules import check_timetable, total_hours


def usual_budget(term: models.Term, courses: Collection[int]) -> int:
    """The teaching hours that these courses have today, as far as is known without a search."""
    data = term_outline(term)
    problem = data.problem
    opened = set(problem.offerings)
    if latest := term.versions.filter(revision=data.revision).first():
        placed = {data.key_of_uid.get(uid) for uid in latest.classes.values_list("uid", flat=True)}
        opened = {key for key in opened if key in placed or not problem.offerings[key].optional}
    own = {key for key in opened if data.course_of(key) in courses}
    hours = teaching_hours(problem, own)
    if problem.most_teaching_hours is None:
        return hours
    compulsory = (key for key in own if not problem.offerings[key].optional)
    left = problem.most_teaching_hours - teaching_hours(problem, opened - own)
    return max(min(hours, left), teaching_hours(problem, compulsory))


def usual_candidates(
    term: models.Term, survey: Survey, smallest: int, marked: Collection[str]
) -> list[Candidate]:
    """The candidates, with the class sizes of the latest up-to-date version if there is one."""
    keys, sizes = term_outline(term).key_of_uid, {}
    if latest := term.versions.filter(revision=survey.revision).first():
        placed = latest.classes.values_list("uid", flat=True)
        sizes = {keys[uid]: class_sizes(latest)[uid] for uid in placed if uid in keys}
    return survey.candidates_given(sizes, smallest, marked)


def baseline_outcome(plan: models.Plan, data: TermData, solver: PointSolver) -> PlanOutcome | None:
    """Today's outcome: the best up-to-date version. If the search has had no part in any, today's
    offerings are solved as a run would, since a poor timetable would flatter every plan."""
    courses, problem = plan.course_ids, data.problem
    base = usual_base(plan.term)
    standing = storing.timetable_of(base, data) if base else {}
    others = {key: one for key, one in standing.items() if data.course_of(key) not in courses}
    usable = _usable_versions(plan.term, data, others)
    if any(row.origin == models.Version.Origin.GENERATED or row.gap == 0 for row in usable):
        best = next(iter(usable))
        timetable, grades = usable[best], storing.grades_of(best, data)
        grades = {code: grades.get(code, ()) for code in problem.students}
    else:
        start = next(iter(usable.values()), {})
        result = solver.solve(with_others_fixed(data, standing, courses), share=1, start=start)
        if not result.found:
            return None
        timetable, grades = dict(result.timetable), dict(result.grades)
    own = (key for key in timetable if data.course_of(key) in courses)
    return PlanOutcome(
        timetable, grades, total_hours(problem, grades), teaching_hours(problem, own)
    )


def _usable_versions(
    term: models.Term, data: TermData, others: Timetable
) -> dict[models.Version, dict[str, Placement]]:
    """The up-to-date versions that are legal and leave the other courses' classes where they stand,
    with their timetables. The one with the most hours is first."""
    found = {}
    for version in term.versions.filter(revision=data.revision).order_by("-hours", "-number"):
        timetable = storing.timetable_of(version, data)
        if others.items() <= timetable.items() and not check_timetable(data.problem, timetable):
            found[version] = timetable
    return found
