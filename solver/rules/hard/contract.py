"""A professor teaches no more hours a week than their contract has."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.rules.base import ProfessorLimit, Violation, clause
from solver.rules.rows import HoursLimit, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message, gettext_noop


class Contract(ProfessorLimit):
    name = "contract"
    sentence = gettext_noop("%(who)s would teach %(load)s hours, with a contract of %(contract)s.")
    limit = gettext_noop("%(who)s has a contract of %(hours)s hours")
    change = gettext_noop("add %(hours)s hours to the contract of %(who)s")
    price = 2

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for professor, offerings in schedule.professors():
            load = sum(map(schedule.problem.load, offerings))
            if professor.contract is not None and load > professor.contract:
                yield Violation(
                    self,
                    tuple(offerings),
                    Resource.professor(professor.id),
                    excess=load - professor.contract,
                    values={"load": load, "contract": professor.contract},
                )

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, professor in problem.professors.items():
            if professor.contract is not None:
                yield HoursLimit(Resource.professor(key), professor.contract)

    def constrain(self, variables: Variables) -> None:
        load = variables.problem.load
        for resource, professor in variables.professors():
            users, contract = variables.users[resource], professor.contract
            most = sum(map(load, users))
            if contract is not None and contract < most and variables.applies(self, resource):
                hours = sum(load(key) * teaches for key, teaches in users.items())
                variables.model.add(hours <= contract + variables.bend(self, resource, most))

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        return clause(self.limit, problem, who, hours=self.most(problem, who))

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        return clause(self.change, problem, who, hours=amount)


CONTRACT = Contract()
