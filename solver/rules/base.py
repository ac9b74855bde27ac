"""The base classes of the rules in `hard/` and `comfort/`, and a rule's `Violation`."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from solver.model import Problem, Resource
from solver.model.findings import class_name, class_names, resource_name, slot_names
from solver.rules.rows import CostRow, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message


class Rule:
    """Something that a timetable or a grade can break."""

    name: str
    sentence: str
    """The template of a violation's message. It may use `classes`, `who`, `when`, and the
    violation's own values."""

    def __repr__(self) -> str:
        return self.name

    def is_no_worse(self, new: "Violation", known: "Violation") -> bool:
        """Whether a violation is one that was already there, or what is left of it. The editor
        allows these, so that a broken draft can be mended one move at a time."""
        return (
            new.who == known.who
            and set(new.offerings) <= set(known.offerings)
            and not new.slots & ~known.slots
            and new.excess <= known.excess
        )


@dataclass(frozen=True)
class Violation:
    """One place where a rule is broken."""

    rule: Rule
    offerings: tuple[str, ...] = ()
    who: Resource | None = None
    slots: int = 0
    excess: int = 0
    """By how much a limit is passed, for a rule that has one."""
    values: Mapping[str, object] = field(default_factory=dict)
    """Further values for the rule's sentence."""
    sentence: str = ""
    """A template to use instead of the rule's, where a rule can be broken in several ways."""

    def message(self, problem: Problem) -> Message:
        known = [key for key in self.offerings if key in problem.offerings]
        values = {
            "classes": class_names(problem, known),
            "who": resource_name(problem, self.who) if self.who else "",
            "when": slot_names(problem.week, self.slots),
        }
        return Message(self.sentence or self.rule.sentence, values | dict(self.values))


class HardRule(Rule, ABC):
    """A rule that every timetable must obey, in each of the three forms that the solver needs.

    `check` defines it. A test holds the other two forms against that.
    """

    @abstractmethod
    def check(self, schedule: Schedule) -> Iterable[Violation]:
        """Find where a timetable breaks the rule, in plain Python."""

    @abstractmethod
    def rows(self, problem: Problem) -> Iterable[Row]:
        """State the rule for the search."""

    @abstractmethod
    def constrain(self, variables: Variables) -> None:
        """State the rule for CP-SAT."""


class LimitingRule(HardRule):
    """A hard rule that sets a limit on each resource or offering. When no timetable exists, the
    explanation names the few limits that conflict."""

    limit: str
    """The template of a clause such as "Ana has a contract of 8 hours"."""

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        return clause(self.limit, problem, who)


class BendableRule(LimitingRule):
    """A rule whose limits a coordinator can loosen, so that an explanation may advise it.

    An *amount* is what the rule asked `Variables.bend` for: a set of slots, or else a number.
    """

    price: int
    """How unwelcome it is to loosen a limit by one unit. The cheapest change is advised."""
    change: str
    """The template of a clause such as "add 2 hours to the contract of Ana"."""

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        return clause(self.change, problem, who)

    @abstractmethod
    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        """The problem after that change, so that the advice can be tried before it is given."""


class ProfessorLimit(BendableRule):
    """A rule whose limit is a number: the field of `Professor` that has the rule's name."""

    def most(self, problem: Problem, who: Who) -> int:
        """The limit of a professor who has one."""
        return getattr(problem.professors[key_of(who)], self.name) or 0

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        return clause(self.limit, problem, who, most=self.most(problem, who))

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        return clause(self.change, problem, who, most=self.most(problem, who) + amount)

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        return problem.with_professor(key_of(who), **{self.name: self.most(problem, who) + amount})


class SlotsLimit(BendableRule):
    """A rule that keeps a resource or an offering to its open slots."""

    @abstractmethod
    def open_slots(self, problem: Problem, who: Who) -> int: ...

    def closed_slots(self, problem: Problem, who: Who) -> int:
        return problem.week.all_slots & ~self.open_slots(problem, who)

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        return clause(self.limit, problem, who, hours=self.open_slots(problem, who).bit_count())

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        return clause(self.change, problem, who, slots=slot_names(problem.week, amount))


class ComfortTerm(ABC):
    """A wish of the coordinator's. Its count is 0 in an ideal timetable."""

    name: str
    """Its field in `Comfort`, which holds the weights and the counts."""
    label: str

    def __repr__(self) -> str:
        return self.name

    @abstractmethod
    def count(self, schedule: Schedule) -> int:
        """Count how often a timetable goes against the wish, in plain Python."""

    @abstractmethod
    def rows(self, problem: Problem, weight: int) -> Iterable[CostRow]:
        """Tell the search that each such time costs `weight`."""


def key_of(who: Who) -> str:
    """The id of a professor or an offering, for a rule that is about only one of those."""
    return str(who.id) if isinstance(who, Resource) else who


def clause(template: str, problem: Problem, who: Who, **values: object) -> Message:
    """A message in which `%(who)s` is the name of a resource or an offering."""
    name = resource_name(problem, who) if isinstance(who, Resource) else class_name(problem, who)
    return Message(template, {"who": name, **values})
