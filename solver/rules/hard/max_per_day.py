"""A professor teaches at most so many slots in a day: `maxPorDia`."""

from collections import Counter
from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.model.findings import day_name
from solver.rules.base import ProfessorLimit, Violation
from solver.rules.rows import DayLimit, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class MaxPerDay(ProfessorLimit):
    name = "max_per_day"
    sentence = gettext_noop(
        "%(who)s would teach %(hours)s lessons on one day (%(day)s), and the limit is %(most)s."
    )
    limit = gettext_noop("%(who)s has a limit of %(most)s on lessons in a day")
    change = gettext_noop("raise the most lessons in a day of %(who)s to %(most)s")
    price = 3

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for professor, offerings in schedule.professors():
            most = professor.max_per_day
            if most is None:
                continue
            fullest: Counter[int] = Counter()
            for week in schedule.in_each_week(offerings):
                fullest |= schedule.day_hours(week)
            for day, hours in sorted(fullest.items()):
                if hours > most:
                    that_day = schedule.problem.week.day_mask(day)
                    yield Violation(
                        self,
                        tuple(key for key in offerings if schedule.timetable[key].slots & that_day),
                        Resource.professor(professor.id),
                        slots=that_day,
                        excess=hours - most,
                        values={"hours": hours, "day": day_name(day), "most": most},
                    )

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, professor in problem.professors.items():
            if professor.max_per_day is not None:
                yield DayLimit(Resource.professor(key), slots=professor.max_per_day, days=0)

    def constrain(self, variables: Variables) -> None:
        for resource, professor in variables.professors():
            if professor.max_per_day is not None and variables.applies(self, resource):
                raised = variables.bend(self, resource, variables.problem.week.slots_per_day)
                for week in variables.day_hours(resource):
                    for hours in week.values():
                        variables.model.add(hours <= professor.max_per_day + raised)


MAX_PER_DAY = MaxPerDay()
