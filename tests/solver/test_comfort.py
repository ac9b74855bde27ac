import pytest

from solver.files.document import COMFORT_KEYS
from solver.model import Comfort, mask_of
from solver.rules import count_comfort
from tests.support.problems import discipline, placed, problem, professor, quick, student, table


def test_each_term_counts_what_it_says():
    teacher = professor(
        "P",
        "ABC",
        horariosPreferidos=table(0, 1, 2, 3, days=6),
        horariosIndesejados=table(20, days=6),
        disciplinasPreferidas=["A"],
    )
    disciplines = [
        discipline("A", 4),
        discipline("B", 1),
        discipline("C", 1),
        discipline("D", 2, period=2),
    ]
    college = problem(disciplines, [teacher, professor("UNDEFINED", "D")], days=6)
    slots = {"A": [0, 1, 2, 3], "B": [20], "C": [23]}
    timetable = placed(college, **{key: ("P", mask_of(held)) for key, held in slots.items()})
    timetable |= placed(college, D=("UNDEFINED", mask_of([4, 8])))
    assert count_comfort(college, timetable) == Comfort(
        disliked_slots=2,
        cohort_holes=2,
        cohort_days=1,
        full_evenings=1,
        professor_holes=2,
        professor_days=0,
        professor_disliked=1,
        professor_unpreferred=2,
        unpreferred_disciplines=2,
        placeholders=1,
    )


@pytest.mark.parametrize("term", [term for term in COMFORT_KEYS if term != "placeholders"])
def test_a_weight_drives_its_term_to_zero(term):
    week = {"days": 6, "slots": 6}
    wishes = {
        "horariosPreferidos": table(*range(12), **week),
        "horariosIndesejados": table(*range(18, 36), **week),
    }
    teachers = [
        professor("P", "ABCDEF", disciplinasPreferidas=["A"], **wishes),
        professor("Q", "BCDEF"),
        professor("UNDEFINED", "ABCDEF"),
    ]
    disciplines = [
        discipline(key, 4 if key in "AB" else 2, period=n % 2) for n, key in enumerate("ABCDEF")
    ]
    college = problem(
        disciplines,
        teachers,
        breaks=[2, 4],
        conforto=dict.fromkeys(COMFORT_KEYS.values(), 0) | {COMFORT_KEYS[term]: 3},
        **week,
    )
    assert any(
        getattr(quick(college, seed=seed, comfort=False).comfort, term) for seed in range(20)
    )
    assert all(getattr(quick(college, seed=seed).comfort, term) == 0 for seed in range(3))


def test_a_placeholder_teaches_as_few_classes_as_can_be():
    """P has the hours for the long class or for the two short ones."""
    teachers = [professor("P", "ABC", creditoMaximo=4), professor("UNDEFINED", "ABC")]
    college = problem([discipline("A", 4), discipline("B"), discipline("C")], teachers)
    assert any(quick(college, seed=n, comfort=False).comfort.placeholders > 1 for n in range(3))
    for seed in range(3):
        timetable = quick(college, seed=seed).timetable
        assert [timetable[key].professor for key in "ABC"] == ["UNDEFINED", "P", "P"]


@pytest.mark.parametrize(("allowance", "hours", "on_saturday"), [(0, 4, 2), (1, 4, 2), (2, 2, 0)])
def test_comfort_costs_hours_only_within_the_allowance(allowance, hours, on_saturday):
    disciplines = [
        discipline("A", disponibilidade=table(0, 1, days=6)),
        discipline("B", period=2, disponibilidade=table(0, 1, 20, 21, days=6)),
    ]
    result = quick(problem(disciplines, students=[student("S", "AB")], days=6), allowance=allowance)
    assert (result.hours, result.comfort.disliked_slots) == (hours, on_saturday)
