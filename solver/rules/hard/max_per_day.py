"""A professor teaches at most so many slots in a day: `maxPorDia`."""

from collections import Counter
from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.model.findings import day_name
from solver.rules.base import BendableRule, Violation, key_of, name_of
from solver.rules.rows import DayLimit, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message, gettext_noop


class MaxPerDay(BendableRule):
    name = "max_per_day"
    sentence = gettext_noop(
        "%(who)s would teach %(hours)s lessons on one day (%(day)s), and the limit is %(most)s."
    )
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

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        template = gettext_noop("%(who)s has a limit of %(most)s on lessons in a day")
        most = problem.professors[key_of(who)].max_per_day
        return Message(template, {"who": name_of(problem, who), "most": most})

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        template = gettext_noop("raise the most lessons in a day of %(who)s to %(most)s")
        most = self.loosened(problem, who, amount).professors[key_of(who)].max_per_day
        return Message(template, {"who": name_of(problem, who), "most": most})

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        most = problem.professors[key_of(who)].max_per_day or 0
        return problem.with_professor(key_of(who), max_per_day=most + amount)


MAX_PER_DAY = MaxPerDay()
