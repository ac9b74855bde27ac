"""What a plan is compared with: today's offerings, with their best timetable."""

from collections.abc import Collection

from courses import models
from courses.scheduling.loading import term_outline
from solver.model import teaching_hours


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
