"""Each listed rule says the same to the search and to CP-SAT as its plain check does.

A new rule is covered here once `college` sometimes gives it something to say.
"""

import random
from dataclasses import fields, replace

import pytest
from ortools.sat.python.cp_model import OPTIMAL, CpSolver

from solver.exact.timetable_model import TimetableModel
from solver.model import Comfort, clock_time, closable, has_slot, mask_of
from solver.rules import check_timetable
from solver.rules.catalogue import COMFORT_TERMS, HARD_RULES, SHAPING_RULES
from solver.rules.domains import Domains
from solver.rules.hard.clash import COHORT_CLASH, PROFESSOR_CLASH
from solver.rules.hard.max_per_day import MAX_PER_DAY
from solver.rules.schedule import Schedule
from solver.search.encoding.cost_tables import with_costs
from solver.search.encoding.timetables import Encoding
from solver.search.parallel import ParallelAnnealer
from solver.search.parameters import SearchParameters
from tests.support.problems import discipline, document, parsed, professor, table

SEEDS = range(60)
ALWAYS = (*SHAPING_RULES, COHORT_CLASH)
"""The search leans on the last to keep the lessons of one class apart."""
LEANS_ON = {MAX_PER_DAY: [PROFESSOR_CLASH]}
"""Where weeks differ, the search counts a professor's busy slots, and not their lessons."""
RESTLESS = {"temperature": 50, "target": 10**9, "relocate_share": 0.2, "most_penalty": 20}
"""A walk that takes many moves, undoes the others, and never stops."""


def college(seed):
    """Four classes in a small week; or now and then in one that fills both of a kernel's words."""
    dice = random.Random(seed)
    days, slots, breaks = dice.choice([(3, 4, [2]), (3, 4, [2]), (2, 5, [2]), (4, 32, [4])])
    weeks_dice = random.Random(-seed)
    regimes = weeks_dice.choice([[None], [None], ["quinzenal"], [None, "quinzenal", "bimestral"]])

    def sometimes(value):
        return value if dice.random() < 0.25 else None

    def some_slots(share):
        chosen = [slot for slot in range(days * slots) if dice.random() < share]
        return table(*chosen, days=days, slots=slots)

    def offering(key):
        lessons = dice.choice([[1], [2], [2], [2, 1], [2, 2], [2, 2], [1, 1], [3], []])
        is_stated = lessons in ([1, 1], [3]) or dice.random() < 0.35
        unscheduled = (sometimes(1) or 0) if lessons else 2
        regime = weeks_dice.choice(regimes) if sum(lessons) % 2 == 0 else None
        return discipline(
            key,
            sum(lessons) // (2 if regime else 1) + unscheduled,
            dice.randint(1, 2),
            cargaSemHorario=unscheduled,
            aulas=lessons if is_stated else None,
            sala=sometimes("Quadra"),
            tipoSala=sometimes("esporte") or sometimes("esporte"),
            subturma=sometimes("P1") or sometimes("P2"),
            docentes=sometimes(2),
            turmasConjuntas=sometimes([{"curso": "DIR", "periodo": 1, "turma": "B"}]),
            disponibilidade=sometimes(some_slots(0.8)),
            horariosFixos=sometimes(sometimes([[0, 1]])),
            professorFixo=sometimes("P"),
            professoresFixos=sometimes(sometimes(["Q"])),
            opcional=sometimes(True),
            regime=regime,
            metade=weeks_dice.choice([None, None, 1, 2]) if regime else None,
        )

    rooms = [
        {
            "id": name,
            "tipo": "esporte",
            "capacidade": seats,
            "disponibilidade": sometimes(some_slots(0.8)),
        }
        for name, seats in [("Quadra", 80), ("Piscina", 15)]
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
    data = document(list(map(offering, "ABCD")), professors, [], days, slots, breaks, salas=rooms)
    data["semana"] |= {
        "turnos": [slots - 2] if dice.random() < 0.3 and slots > 4 else [],
        "relogio": long_day(slots),
        "descanso": dice.choice([0, 11, 15]),
        "indesejados": table(*range((days - 1) * slots, days * slots), days=days, slots=slots),
    }
    problem = replace(parsed(data), most_teaching_hours=sometimes(dice.randint(6, 12)))
    return problem.with_offering("D", optional=True, merges={"B", "C"}) if sometimes(1) else problem


def long_day(slots):
    """Slots of 25 minutes, spread from 07:00 to 22:30."""
    starts = [7 * 60 + n * 15 * 60 // (slots - 1) for n in range(slots)]
    return [[clock_time(start), clock_time(start + 25)] for start in starts]


def walk(encoding, seed, costs=None):
    """The timetables of a random walk, each with the totals that the kernels have kept for it."""
    model = encoding.model if costs is None else with_costs(encoding.model, encoding, costs)
    parameters = SearchParameters(**RESTLESS, costed=costs is not None, per_cost=1)
    annealer = ParallelAnnealer(encoding, model, parameters.allow_choice(0.2), seed)
    annealer.start_from(encoding.encode({}))
    for _ in range(5):
        annealer.turn(20)
        yield encoding.decode(annealer.current), annealer.states[0].totals[0]


def encoding_under(problem, rules):
    """None if the rules leave some class no candidate at all."""
    domains = Domains(problem, rules)
    return Encoding(domains) if all(map(all, domains.candidates.values())) else None


def spoilt(problem, timetable, seed):
    """The same with one class left out, at any slots, with any professors, in any room or half."""
    dice = random.Random(seed)
    key = dice.choice(sorted(timetable))
    others, placement = {k: p for k, p in timetable.items() if k != key}, timetable[key]
    slots = mask_of(dice.sample(range(problem.week.size), problem.slot_count(key)))
    lessons, team, room, half = (
        placement.lessons,
        placement.professors,
        placement.room,
        placement.half,
    )
    placements = [
        problem.place(key, problem.lessons_in(key, slots), team, room, half),
        problem.place(key, lessons, dice.sample("PQR", dice.choice([1, 1, 2])), room, half),
        problem.place(key, lessons, team, "Piscina", half),
    ]
    if half:
        placements.append(problem.place(key, lessons, team, room, 3 - half))
    changed = [others | {key: one} for one in placements]
    return dice.choice([others, *changed])


def with_a_half_unchosen(problem, timetable):
    """One such timetable, or none if every class meets weekly."""
    for key, one in sorted(timetable.items()):
        if one.half:
            return [timetable | {key: problem.place(key, one.lessons, one.professors, one.room)}]
    return []


def search_accepts(encoding, timetable):
    """Whether the search can hold this very timetable, and counts no violation in it."""
    if encoding is None:
        return False
    annealer = ParallelAnnealer(encoding, encoding.model, SearchParameters(), seed=0)
    encoded = encoding.encode(timetable)
    annealer.start_from(encoded)
    placed = [d for key in timetable for d, _ in encoding.demands_of(key)]
    is_whole = -1 not in encoded.starts and -1 not in encoded.assigned[placed]
    if not is_whole or annealer.best is None:
        return False
    return in_any_order(encoding.decode(annealer.best)) == in_any_order(timetable)


def in_any_order(timetable):
    return {
        key: (one.lessons, set(one.professors), one.room, one.half)
        for key, one in timetable.items()
    }


def cp_sat_accepts(problem, rules, timetable):
    variables = TimetableModel(problem, problem.offerings, rules)
    for key, at in variables.at.items():
        slots = timetable[key].slots if key in timetable else 0
        resources = problem.resources_of(key, timetable[key]) if key in timetable else []
        variables.model.add(variables.is_open[key] == (key in timetable))
        variables.model.add(sum(at.values()) == slots.bit_count())
        for slot, held in at.items():
            variables.model.add(held == has_slot(slots, slot))
        if key in timetable and key in variables.in_half_two:
            variables.model.add(1 + variables.in_half_two[key] == (timetable[key].half or 0))
        offered = {one for demand in problem.demands(key) for one in demand.candidates}
        variables.model.add(offered >= set(resources))
        for candidates in variables.choices[key]:
            for resource, chosen in candidates.items():
                variables.model.add(chosen == (resource in resources))
    solver = CpSolver()
    solver.parameters.num_workers = 1
    return solver.solve(variables.model) == OPTIMAL


@pytest.mark.parametrize("rule", HARD_RULES, ids=repr)
def test_the_search_and_cp_sat_accept_just_what_a_rules_check_does(rule):
    rules = list(dict.fromkeys([*ALWAYS, *LEANS_ON.get(rule, ()), rule]))
    verdicts = set()
    for seed in SEEDS:
        problem = college(seed)
        encoding = encoding_under(problem, rules)
        if (unruled := encoding_under(problem, ALWAYS)) is None:
            continue
        *_, (free, _) = walk(unruled, seed)
        timetables = [free, spoilt(problem, free, seed), *with_a_half_unchosen(problem, free)]
        for timetable, totals in walk(encoding, seed) if encoding else ():
            violations = check_timetable(problem, timetable, rules=rules)
            assert bool(totals["violations"]) == bool(violations), (seed, violations)
        for timetable in timetables:
            violations = check_timetable(problem, timetable, rules=rules)
            if encoding or not closable(problem):  # `solve` drops what can never open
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
