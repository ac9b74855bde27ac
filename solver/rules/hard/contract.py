"""A professor teaches no more hours a week than their contract has."""

from collections.abc import Iterator

from solver.model import Problem, Resource
from solver.rules.base import BendableRule, Violation, key_of, name_of
from solver.rules.rows import HoursLimit, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message, gettext_noop


class Contract(BendableRule):
    name = "contract"
    sentence = gettext_noop("%(who)s would teach %(load)s hours, with a contract of %(contract)s.")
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
        template = gettext_noop("%(who)s has a contract of %(hours)s hours")
        hours = problem.professors[key_of(who)].contract
        return Message(template, {"who": name_of(problem, who), "hours": hours})

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        template = gettext_noop("add %(hours)s hours to the contract of %(who)s")
        return Message(template, {"who": name_of(problem, who), "hours": amount})

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        professor = problem.professors[key_of(who)]
        return problem.with_professor(professor.id, contract=(professor.contract or 0) + amount)


CONTRACT = Contract()
