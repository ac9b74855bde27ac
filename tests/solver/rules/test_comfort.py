import pytest

from solver.files.document import COMFORT_KEYS
from solver.model import Comfort, Lesson, expected_sizes, mask_of
from solver.rules import count_comfort
from tests.support.problems import (
    discipline,
    document,
    parsed,
    placed,
    problem,
    professor,
    quick,
    student,
    table,
)

ROOMS = [
    {"id": name, "tipo": "sala", "capacidade": seats}
    for name, seats in [("Auditório", 200), ("1", 15), ("2", 15)]
]
MORNING_AND_EVENING = [[f"{hour}:00", f"{hour}:50"] for hour in (8, 9, 19, 20, 21, 22)]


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


def test_the_terms_of_rooms_and_of_waiting_count_what_they_say():
    disciplines = [discipline(key, tipoSala="sala") for key in "ABC"]
    data = document(disciplines, None, [student("S", "B", peso=100)], 1, 6, [2, 4], salas=ROOMS)
    data["semana"]["relogio"] = MORNING_AND_EVENING
    college = parsed(data)
    timetable = {
        key: college.place(key, [Lesson(start, 2)], [f"P{key}"], room)
        for key, start, room in [("A", 0, "Auditório"), ("B", 2, "Auditório"), ("C", 4, "1")]
    }
    expected = Comfort(long_waits=1, room_changes=1, oversized_rooms=1)
    assert count_comfort(college, timetable) == expected


def test_a_block_that_was_asked_for_is_no_full_evening():
    college = problem([discipline("A", 4, aulas=[4])])
    timetable = {"A": college.place("A", [Lesson(0, 4)], ["PA"])}
    assert count_comfort(college, timetable).full_evenings == 0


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
        discipline(key, 4 if key in "AB" else 2, period=n % 2, tipoSala="sala")
        for n, key in enumerate("ABCDEF")
    ]
    data = document(
        disciplines,
        teachers,
        breaks=[2, 4],
        salas=ROOMS,
        conforto=dict.fromkeys(COMFORT_KEYS.values(), 0) | {COMFORT_KEYS[term]: 3},
        **week,
    )
    data["semana"]["relogio"] = MORNING_AND_EVENING
    college = parsed(data)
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


def test_an_evening_cohort_has_no_extra_day_for_the_mornings_that_it_cannot_use():
    evenings = table(2, 3, 6, 7)
    college = problem([discipline("A", 4, disponibilidade=evenings)])
    comfort = count_comfort(college, placed(college, A=("PA", mask_of([2, 3, 6, 7]))))
    assert (comfort.cohort_days, comfort.professor_days) == (0, 0)


def test_students_are_expected_to_spread_over_the_electives_of_their_quota():
    quota = [{"disciplinas": list("ABC"), "quantas": 1}]
    people = [student("S", "ABCD", peso=30, optativas=quota)]
    college = problem([discipline(key) for key in "ABCD"], students=people)
    assert expected_sizes(college) == {"A": 10, "B": 10, "C": 10, "D": 30}
