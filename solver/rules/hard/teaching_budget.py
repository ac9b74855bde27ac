"""The teaching hours of the open classes stay within the college's budget."""

from collections.abc import Iterator

from solver.model import Problem, teaching_hours
from solver.rules.base import HardRule, Violation
from solver.rules.rows import Row, TeachingLimit
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Payroll(HardRule):
    name = "payroll"
    sentence = gettext_noop("The classes take %(hours)s teaching hours, with a budget of %(most)s.")

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        most = schedule.problem.most_teaching_hours
        if most is not None:
            hours = teaching_hours(schedule.problem, schedule.timetable)
            if hours > most:
                yield Violation(self, excess=hours - most, values={"hours": hours, "most": most})

    def rows(self, problem: Problem) -> Iterator[Row]:
        if problem.most_teaching_hours is not None:
            yield TeachingLimit(problem.most_teaching_hours)

    def constrain(self, variables: Variables) -> None:
        if variables.problem.most_teaching_hours is not None:
            variables.model.add(variables.teaching_hours() <= variables.problem.most_teaching_hours)


PAYROLL = Payroll()
