from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import InputError, PaperParameters, Settings, experiment, solve
from solver.paper import operators, permutations
from solver.paper.engine import BORROWED, Evolution
from solver.paper.permutations import CX, OX, PMX
from solver.paper.population import build_at_random
from solver.rules.checking import check_timetable
from solver.rules.domains import domains_of
from solver.run import Run
from solver.search.thread_state import timetable_in
from solver.synthetic import generate_college
from tests.support.problems import discipline, parsed, problem, quick, random_document, student


def crossed(operator, first, second, start, end):
    child, place = np.zeros((2, len(first)), np.int32)
    permutations.cross(
        operator,
        np.array(first, np.int32),
        np.array(second, np.int32),
        child,
        place,
        len(first),
        start,
        end,
    )
    return child.tolist()


@pytest.mark.parametrize(
    ("operator", "start", "expected"),
    [
        (OX, 3, [2, 7, 1, 3, 4, 5, 6, 0, 8]),
        (PMX, 3, [8, 2, 1, 3, 4, 5, 6, 0, 7]),
        (CX, 0, [0, 2, 6, 3, 1, 5, 4, 7, 8]),
    ],
)
def test_each_crossover_gives_the_child_worked_out_by_its_definition(operator, start, expected):
    assert crossed(operator, list(range(9)), [8, 2, 6, 7, 1, 5, 4, 0, 3], start, 7) == expected


@given(
    st.sampled_from([CX, OX, PMX]),
    st.permutations(range(12)),
    st.permutations(range(12)),
    st.integers(0, 11),
    st.integers(1, 12),
)
def test_a_child_is_always_a_permutation(operator, first, second, start, length):
    assert sorted(crossed(operator, first, second, start, min(start + length, 12))) == list(
        range(12)
    )


@given(st.integers(0, 10**6), st.sampled_from([CX, OX, PMX]))
@settings(max_examples=80)
def test_no_operator_loses_doubles_or_unpairs_a_lesson(seed, operator):
    college = parsed(random_document(seed, offerings=9, days=5))
    assume(all(domains_of(college).teachers.values()))
    evolution = Evolution(Run(college, Settings(seed=seed)))
    tools = evolution.model, evolution.state, evolution.layers
    cohorts, state = evolution.layers.cohorts, evolution.state

    def held():
        genes = timetable_in(state)
        assert check_timetable(college, evolution.encoding.decode(genes)) == []
        return genes

    parents = [held() for _ in range(6) if build_at_random(*tools)]
    assume(len(parents) > 1)
    for parent, mate in pairwise(parents):
        operators.load_individual(evolution.model, state, parent.starts, parent.assigned)
        for _ in range(5):
            before = held().starts
            changed = operators.crossover(*tools, cohorts, operator, mate.starts)
            assert changed == (held().starts != before).any()
            before = held().starts
            assert operators.mutate(*tools, cohorts) == (held().starts != before).any()


@pytest.mark.parametrize("crossover", ["CX", "OX", "PMX"])
def test_evolution_improves_on_its_first_population_and_replays(crossover):
    college, paper = generate_college(2), PaperParameters(crossover=crossover)
    first_population = quick(college, engine="paper", paper=paper, steps=paper.population)
    evolved, again = (quick(college, engine="paper", paper=paper) for _ in range(2))
    assert first_population.hours < evolved.hours
    assert evolved.timetable == again.timetable


def test_it_says_when_the_data_is_too_tight_for_random_construction():
    loose = problem([discipline("A")], students=[student("S", "A")])
    assert quick(loose, engine="paper").notes == ()
    assert [
        note.template
        for note in quick(generate_college(6, cohort_size=2), engine="paper", steps=25).notes
    ] == [BORROWED]


def test_a_stop_gives_the_fittest_so_far():
    seen = []
    forever = Settings(
        seconds=3600, engine="paper", paper=PaperParameters(stale_generations=100_000)
    )
    result = solve(
        generate_college(2), forever, on_progress=seen.append, stop=lambda: len(seen) > 2
    )
    assert result.hours == max(progress.hours for progress in seen)


@pytest.mark.parametrize(
    "wrong",
    [
        {"population": 1},
        {"tournament": 21},
        {"crossover": "XX"},
        {"mutation_percent": 101},
        {"grasp_alpha_percent": 0.2},
    ],
)
def test_parameters_are_checked(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        PaperParameters(**wrong)


def test_the_experiment_has_the_papers_combinations_and_its_best_is_the_default():
    assert len(set(experiment.COMBINATIONS)) == 2304
    assert PaperParameters() in experiment.COMBINATIONS
    assert len(experiment.plan(None, 10, 0)) == 23_040
    assert set(experiment.plan(5, 2, 7)) < set(experiment.plan(9, 3, 7))


def test_rpd_is_the_percentage_below_the_best_run():
    trials = [
        experiment.Trial(0, 0, 200, 1),
        experiment.Trial(0, 1, 100, 3),
        experiment.Trial(1, 0, 200, 5),
    ]
    assert experiment.scores(trials, lambda trial: trial.combination) == {
        0: (2, 150, 25, 2),
        1: (1, 200, 0, 5),
    }


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("aulas", [2]),
        ("cargaSemHorario", 1),
        ("subturma", "P1"),
        ("docentes", 2),
        ("tipoSala", "laboratório"),
        ("parteDe", "B"),
        ("substitui", ["B"]),
    ],
)
def test_it_declines_a_rule_that_the_paper_lacks_by_name(key, value):
    college = problem([discipline("A", **{key: value}), discipline("B")])
    with pytest.raises(InputError, match=key):
        quick(college, engine="paper")
