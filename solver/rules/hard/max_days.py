"""A professor teaches on at most so many days a week: `maxDias`."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.model.findings import day_name
from solver.rules.base import ProfessorLimit, Violation
from solver.rules.rows import DayLimit, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class MaxDays(ProfessorLimit):
    name = "max_days"
    sentence = gettext_noop("%(who)s would teach on %(days)s, and the limit on days is %(most)s.")
    limit = gettext_noop("%(who)s has a limit of %(most)s on days in a week")
    change = gettext_noop("raise the most days in a week of %(who)s to %(most)s")
    price = 4

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for professor, offerings in schedule.professors():
            most = professor.max_days
            if most is None:
                continue
            weeks = [sorted(schedule.day_hours(week)) for week in schedule.in_each_week(offerings)]
            days = max(weeks, key=len)
            if len(days) > most:
                yield Violation(
                    self,
                    tuple(offerings),
                    Resource.professor(professor.id),
                    excess=len(days) - most,
                    values={"days": list(map(day_name, days)), "most": most},
                )

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, professor in problem.professors.items():
            if professor.max_days is not None:
                yield DayLimit(Resource.professor(key), slots=0, days=professor.max_days)

    def constrain(self, variables: Variables) -> None:
        model, week = variables.model, variables.problem.week
        for resource, professor in variables.professors():
            if professor.max_days is not None and variables.applies(self, resource):
                raised = variables.bend(self, resource, week.days)
                for day_hours in variables.day_hours(resource):
                    comes = []
                    for hours in day_hours.values():
                        comes.append(model.new_bool_var(""))
                        model.add(hours == 0).only_enforce_if(~comes[-1])
                    model.add(sum(comes) <= professor.max_days + raised)


MAX_DAYS = MaxDays()
