"""Each listed rule says the same to the search and to CP-SAT as its plain check does.

A new rule is covered here once `college` sometimes gives it something to say.
"""

import random
from dataclasses import fields

import pytest
from ortools.sat.python.cp_model import OPTIMAL, CpSolver

from solver.exact.timetables import TimetableModel
from solver.model import Comfort, Demand, Problem, Resource, ResourceKind, has_slot, mask_of
from solver.rules import check_timetable
from solver.rules.catalogue import COMFORT_TERMS, HARD_RULES, SHAPING_RULES
from solver.rules.domains import Domains
from solver.rules.hard.clash import COHORT_CLASH
from solver.rules.schedule import Schedule
from solver.search.cost_tables import with_costs
from solver.search.encoding import Encoding
from solver.search.parallel import ParallelAnnealer
from solver.search.parameters import SearchParameters
from tests.support.problems import discipline, problem, professor, quick, table

SEEDS = range(60)
ALWAYS = (*SHAPING_RULES, COHORT_CLASH)
"""The search leans on the last to keep the lessons of one class apart."""
RESTLESS = {"temperature": 50, "target": 10**9, "relocate_share": 0.2, "most_penalty": 20}
"""A walk that takes many moves, undoes the others, and never stops."""


class WithAChoiceOfRoom(Problem):
    """A further demand with candidates, which no code outside this test knows of."""

    def _demands_of(self, record):
        teacher, *fixed = super()._demands_of(record)
        if record.room is not None:
            return teacher, *fixed
        rooms = Resource.room("Quadra"), Resource.room("Piscina")
        return teacher, Demand(ResourceKind.ROOM, rooms, is_choice=True), *fixed


def college(seed):
    """Four classes in a small week; or, now and then, in one too wide for a kernel's first word."""
    dice = random.Random(seed)
    days, slots, breaks = dice.choice([(3, 4, [2]), (3, 4, [2]), (2, 5, [2]), (7, 9, [4])])

    def sometimes(value):
        return value if dice.random() < 0.25 else None

    def some_slots(share):
        chosen = [slot for slot in range(days * slots) if dice.random() < share]
        return table(*chosen, days=days, slots=slots)

    disciplines = [
        discipline(
            key,
            dice.choice([1, 2, 2, 3, 4]),
            dice.randint(1, 2),
            sala=sometimes("Quadra") or sometimes("Quadra"),
            turmasConjuntas=sometimes([{"curso": "DIR", "periodo": 1, "turma": "B"}]),
            disponibilidade=sometimes(some_slots(0.8)),
            horariosFixos=sometimes(sometimes([[0, 1]])),
            professorFixo=sometimes("P"),
        )
        for key in "ABCD"
    ]
    professors = [
        professor(
            key,
            "ABCD" if key == "P" else dice.sample("ABCD", 3),
            disponibilidade=sometimes(some_slots(0.8)),
            creditoMaximo=sometimes(dice.randint(2, 6)),
            maxPorDia=sometimes(dice.randint(1, 4)),
            maxDias=sometimes(dice.randint(0, 2)),
            horariosPreferidos=sometimes(some_slots(0.5)),
            horariosIndesejados=sometimes(some_slots(0.5)),
            disciplinasPreferidas=sometimes(["A"]),
            aContratar=sometimes(True),
        )
        for key in "PQR"
    ]
    made = problem(disciplines, professors, days=days, slots=slots, breaks=breaks)
    values = {field.name: getattr(made, field.name) for field in fields(made)}
    values["disliked_slots"] = made.week.day_mask(days - 1)
    return (WithAChoiceOfRoom if seed % 3 == 0 else Problem)(**values)


def walk(encoding, seed, costs=None):
    """The timetables of a random walk, each with the totals that the kernels have kept for it."""
    model = encoding.model if costs is None else with_costs(encoding.model, encoding, costs)
    parameters = SearchParameters(**RESTLESS, costed=costs is not None, per_cost=1)
    annealer = ParallelAnnealer(encoding, model, parameters, seed)
    annealer.start_from(encoding.encode({}))
    for _ in range(5):
        annealer.turn(20)
        yield encoding.decode(annealer.current), annealer.states[0].totals[0]


def encoding_under(problem, rules):
    """None if the rules leave some class no candidate at all."""
    domains = Domains(problem, rules)
    return Encoding(domains) if all(map(all, domains.candidates.values())) else None


def spoilt(problem, timetable, seed):
    """The same with one class left out, at any slots, or with any professor."""
    dice = random.Random(seed)
    key = dice.choice(sorted(timetable))
    others, placement = {k: p for k, p in timetable.items() if k != key}, timetable[key]
    slots = mask_of(dice.sample(range(problem.week.size), problem.load(key)))
    moved = problem.place(key, problem.week.lessons(slots), placement.professors, placement.room)
    handed_over = problem.place(key, placement.lessons, dice.choice("PQR"), placement.room)
    return dice.choice([others, others | {key: moved}, others | {key: handed_over}])


def search_accepts(encoding, timetable):
    """Whether the search can hold this very timetable, and counts no violation in it."""
    if encoding is None:
        return False
    annealer = ParallelAnnealer(encoding, encoding.model, SearchParameters(), seed=0)
    encoded = encoding.encode(timetable)
    annealer.start_from(encoded)
    is_whole = min(encoded.starts) >= 0 and min(encoded.assigned) >= 0
    return is_whole and annealer.best is not None and encoding.decode(annealer.best) == timetable


def cp_sat_accepts(problem, rules, timetable):
    variables = TimetableModel(problem, problem.offerings, rules)
    for key, at in variables.at.items():
        slots = timetable[key].slots if key in timetable else 0
        resources = problem.resources_of(key, timetable[key]) if key in timetable else []
        variables.model.add(sum(at.values()) == slots.bit_count())
        for slot, held in at.items():
            variables.model.add(held == has_slot(slots, slot))
        for candidates in variables.choices[key]:
            for resource, chosen in candidates.items():
                variables.model.add(chosen == (resource in resources))
    solver = CpSolver()
    solver.parameters.num_workers = 1
    return solver.solve(variables.model) == OPTIMAL


@pytest.mark.parametrize("rule", HARD_RULES, ids=repr)
def test_the_search_and_cp_sat_accept_just_what_a_rules_check_does(rule):
    rules = list(dict.fromkeys([*ALWAYS, rule]))
    verdicts = set()
    for seed in SEEDS:
        problem = college(seed)
        encoding = encoding_under(problem, rules)
        *_, (free, _) = walk(encoding_under(problem, ALWAYS), seed)
        timetables = [free, spoilt(problem, free, seed)]
        for timetable, totals in walk(encoding, seed) if encoding else ():
            violations = check_timetable(problem, timetable, rules=rules)
            assert bool(totals["violations"]) == bool(violations), (seed, violations)
        for timetable in timetables:
            violations = check_timetable(problem, timetable, rules=rules)
            assert search_accepts(encoding, timetable) == (not violations), (seed, violations)
            assert cp_sat_accepts(problem, rules, timetable) == (not violations), (seed, violations)
            verdicts.add(frozenset(violation.rule for violation in violations))
    assert {frozenset(), frozenset([rule])} <= verdicts, "it was never kept, or never broken alone"


@pytest.mark.parametrize("term", COMFORT_TERMS, ids=repr)
def test_the_search_pays_just_what_a_comfort_term_counts(term):
    counts = set()
    for seed in SEEDS:
        problem = college(seed)
        encoding = encoding_under(problem, HARD_RULES)
        for timetable, totals in walk(encoding, seed, term.rows(problem, 3)) if encoding else ():
            if not totals["violations"]:
                count = term.count(Schedule(problem, timetable))
                assert totals["cost"] == 3 * count, seed
                counts.add(count)
    assert len(counts) > 1, "its count never varied"


def test_each_comfort_term_has_its_field():
    assert [term.name for term in COMFORT_TERMS] == [field.name for field in fields(Comfort)]


def test_a_further_demand_is_met_by_the_code_that_chooses_professors():
    """The week has one pair, so two rooms hold two classes and no more."""

    def solved(keys):
        plain = problem([discipline(key, period=n) for n, key in enumerate(keys)], days=1, slots=2)
        return quick(WithAChoiceOfRoom(**{f.name: getattr(plain, f.name) for f in fields(plain)}))

    assert {placed.room for placed in solved("AB").timetable.values()} == {"Quadra", "Piscina"}
    assert "room Quadra holds one class at a time" in str(solved("ABC").reasons[0])
