from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import InputError, Settings, Status, solve
from solver.grades.grader import Grader
from solver.model import DEFAULT_WEIGHTS
from solver.rules.checking import comfort_rows, count_comfort
from solver.rules.domains import domains_of
from solver.run import Run
from solver.search.annealing import lay_out
from solver.search.parameters import SearchParameters
from solver.search.stages.context import search_context
from solver.synthetic import generate_college
from tests.support.problems import (
    all_timetables,
    discipline,
    parsed,
    placed,
    problem,
    professor,
    quick,
    random_document,
    student,
    table,
)

COLLEGE = generate_college(4, seed=2)
ENGINES = [{"engine": "default"}, {"engine": "paper", "steps": 300}]


@pytest.mark.slow
@given(st.integers(0, 10**6))
@settings(max_examples=25)
def test_the_search_finds_what_trying_every_timetable_finds(seed):
    college = parsed(random_document(seed, offerings=4, days=2, students=8))
    grader = Grader(college)
    best = max(
        (grader.grade(timetable)[1:3] for timetable in all_timetables(college)), default=None
    )
    result = solve(college, Settings(seconds=60, threads=1, comfort=False))
    if best is None:
        assert result.status == Status.INFEASIBLE
    else:
        assert (result.status, result.hours, result.own_cohort) == (Status.OPTIMAL, *best)


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=25)
def test_the_kernels_running_totals_equal_a_count_from_scratch(seed, together):
    data = random_document(seed, offerings=9, days=7, students=12)
    data["professores"][0] |= {
        "horariosPreferidos": data["professores"][1]["disponibilidade"],
        "disciplinasPreferidas": ["D0"],
    }
    data["professores"][1] |= {"horariosIndesejados": data["professores"][2]["disponibilidade"]}
    data["professores"][2] |= {"aContratar": True, "creditoMaximo": None}
    data["disciplinas"][0]["curso"] = "DIR"
    college = parsed(data)
    run = Run(college, Settings(seconds=60, threads=2))
    with search_context(run) as context:
        assume(all(domains_of(college).teachers.values()) and context.begin({}))
        parameters = SearchParameters(per_tick=0.05, per_cost=0.2, temperature=1, target=10**9)
        annealer = context.annealer(parameters, context.profiles, comfort_rows(college))
        for _ in range(4):
            annealer.turn(500, together)
    timetable, totals = context.encoding.decode(annealer.best), annealer.best_totals
    assert run.grader.grade(timetable).hours == context.profiles.settled_hours + totals.ticks / 16
    assert count_comfort(college, timetable).cost(DEFAULT_WEIGHTS) == totals.cost


def test_one_seed_one_thread_and_a_step_budget_replay_a_run():
    first, again, other = (quick(COLLEGE, seed=seed) for seed in (5, 5, 6))
    assert (first.timetable, first.grades) == (again.timetable, again.grades)
    assert first.timetable != other.timetable


def test_a_stop_keeps_the_best_so_far():
    seen = []
    result = solve(
        COLLEGE, Settings(seconds=3600), on_progress=seen.append, stop=lambda: len(seen) > 2
    )
    hours = [progress.hours for progress in seen]
    assert hours == sorted(hours)
    assert hours[-1] == result.hours <= result.bound
    assert seen[-1].timetable() == result.timetable


def test_a_term_with_nothing_offered_has_an_empty_timetable():
    result = quick(problem([discipline("A", ofertada=False)], students=[student("S", "A")]))
    assert (result.status, result.timetable, result.grades) == (Status.OPTIMAL, {}, {"S": ()})


@pytest.mark.parametrize("engine", ENGINES)
def test_pins_hold_even_where_they_cost_hours(engine):
    disciplines = [
        discipline("A", horariosFixos=[[0, 0], [0, 1]], professorFixo="Q"),
        discipline("B", 4, period=2, horariosFixos=[[0, 1]]),
    ]
    result = quick(
        problem(disciplines, [professor("P", "AB"), professor("Q", "A")], [student("S", "AB")]),
        **engine,
    )
    assert result.timetable["A"] == ("Q", 0b11)
    assert result.timetable["B"].slots & 0b11 == 0b11
    assert result.hours == 4


@pytest.mark.parametrize("engine", ENGINES)
def test_a_joint_class_blocks_both_cohorts_and_counts_once_against_the_contract(engine):
    joint = discipline("J", turmasConjuntas=[{"curso": "ADM", "periodo": 2, "turma": "A"}])
    teachers = [professor("P", "J", creditoMaximo=2), professor("Q", "A"), professor("R", "B")]
    result = quick(
        problem(
            [joint, discipline("A"), discipline("B", period=2)],
            teachers,
            [student("S", "AB")],
            days=1,
        ),
        **engine,
    )
    assert result.timetable["A"].slots == result.timetable["B"].slots != result.timetable["J"].slots
    assert result.hours == 2


@pytest.mark.parametrize("engine", ENGINES)
def test_two_classes_never_share_a_room(engine):
    disciplines = [discipline(key, period=n, sala="Quadra") for n, key in enumerate("ABCD")]
    assert (
        sum(p.slots for p in quick(problem(disciplines), **engine).timetable.values()) == 0b11111111
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_reported_hours_are_those_that_have_seats(engine):
    college = problem(
        [discipline("A", capacidade=3), discipline("B")],
        students=[student(n, "AB") for n in range(5)],
    )
    result = quick(college, **engine)
    assert (result.hours, result.bound) == (16, 16)


def test_own_cohort_decides_among_timetables_of_equal_hours():
    """The student can take two of three. Only one timetable lets both be their own cohort's."""
    disciplines = [
        discipline("A", disponibilidade=table(0, 1)),
        discipline("B"),
        discipline("X", period=2, disponibilidade=table(2, 3)),
    ]
    college = problem(
        disciplines, students=[student("S", "ABX", disponibilidade=table(0, 1, 2, 3))]
    )
    for seed in range(5):
        assert quick(college, seed=seed, comfort=False).grades == {"S": ("A", "B")}


@pytest.mark.parametrize(
    "wrong",
    [{"seconds": 0}, {"seconds": float("nan")}, {"threads": 0}, {"seed": -1}, {"engine": "x"}],
)
def test_settings_are_checked(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        Settings(**wrong)


def test_a_repair_of_a_legal_timetable_changes_nothing():
    before = quick(COLLEGE).timetable
    assert solve(COLLEGE, Settings(threads=1), repair=before).timetable == before


def test_when_a_professor_loses_an_evening_a_handful_of_lessons_move():
    before, week = quick(COLLEGE).timetable, COLLEGE.week
    key, (teacher, slots) = next(iter(before.items()))
    evening = week.day_mask(week.cells(slots)[0][0])
    changed = replace(COLLEGE.professors[teacher], open_slots=week.all_slots & ~evening)
    after = solve(
        replace(COLLEGE, professors=COLLEGE.professors | {teacher: changed}),
        Settings(seconds=120, threads=1),
        repair=before,
    )
    moved = sum(len(week.lessons(after.timetable[k].slots & ~before[k].slots)) for k in before)
    assert after.timetable[key] != before[key]
    assert moved <= 4


@pytest.mark.slow
@given(st.integers(0, 10**6))
@settings(max_examples=12)
def test_a_repair_moves_no_more_lessons_than_it_must(seed):
    college = problem(
        [discipline(key, period=n % 2) for n, key in enumerate("ABCDE")],
        [professor("P", "ABC"), professor("Q", "DE")],
    )
    before = quick(college, seed=seed, comfort=False).timetable
    closed = replace(
        college.professors["P"], open_slots=college.week.all_slots & ~before["A"].slots
    )
    college = replace(college, professors=college.professors | {"P": closed})

    def moved(timetable):
        return sum(timetable[key] != before[key] for key in before)

    after = solve(college, Settings(seconds=120, threads=1), repair=before).timetable
    assert moved(after) == min(map(moved, all_timetables(college)))


def test_threads_regroup_on_the_better_half_of_each_course():
    disciplines = [
        discipline(key, period=n % 2, curso=course)
        for n, (key, course) in enumerate(zip("ABCD", ["ADM", "ADM", "DIR", "DIR"], strict=True))
    ]
    college = problem(disciplines, students=[student("S", "AB"), student("T", "CD")])
    with search_context(Run(college, Settings(threads=2))) as context:
        context.begin({})
        annealer = context.annealer(SearchParameters(per_tick=1 / 16), context.profiles)
    for state, clashing in zip(annealer.states, "BD", strict=True):
        slots = {"A": 0b11, "B": 0b1100, "C": 0b11, "D": 0b1100, clashing: 0b11}
        timetable = placed(college, **{key: (f"P{key}", held) for key, held in slots.items()})
        record, encoded = annealer.parameters.as_record(), context.encoding.encode(timetable)
        lay_out(annealer.model, state, None, None, record, *encoded, None)
    assert [state.totals["ticks"][0] / 16 for state in annealer.states] == [6, 6]
    annealer.sample()
    annealer.regroup()
    assert [state.totals["ticks"][0] / 16 for state in annealer.states] == [8, 8]
