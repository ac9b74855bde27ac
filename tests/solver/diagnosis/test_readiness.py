"""What is said, before any search or after it, of a college with shapes, teams and rooms."""

import pytest

from solver.diagnosis import Subject, SubjectKind, check_readiness
from tests.support.problems import discipline, problem, professor, quick, student, table

MONDAY, TUESDAY = table(0, 1, 2, 3), table(4, 5, 6, 7)
FIRST_PAIR = [[0, 0], [0, 1]]
BYSTANDER = discipline("Z", period=9)


def lab(name, **more):
    return {"id": name, "tipo": "lab"} | more


def college(*disciplines, staff=None, week=None, **more):
    """With a class that has no part in anything."""
    staff = staff and [*staff, professor("PZ", "Z")]
    if week:
        more["semana"] = {"dias": 2, "horarios": 4, "intervalos": []} | week
    return problem([*disciplines, BYSTANDER], staff, **more)


IMPOSSIBLE = {
    "3 lessons (1 + 1 + 1), each on a different day": college(discipline("A", 3, aulas=[1, 1, 1])),
    "lesson of 3 slots in a row, and the week's longest shift has 2": college(
        discipline("A", 3, aulas=[3]), week={"turnos": [2]}
    ),
    "slots open to it have at most 2 in a row": college(
        discipline("A", 3, aulas=[3], disponibilidade=table(0, 1, 3, 4))
    ),
    "too few of the days open to it": college(
        discipline("A", 4, aulas=[2, 2], disponibilidade=MONDAY)
    ),
    "does not suit its shift or its lessons of 2 + 2": college(
        discipline("A", 4, aulas=[2, 2], horariosFixos=[[0, 0], [0, 3]])
    ),
    "but it takes no slot": college(discipline("A", cargaSemHorario=2, horariosFixos=FIRST_PAIR)),
    "Qualify 1 more for it": college(discipline("A", docentes=2)),
    "Unpin 1 of them": college(
        discipline("A", professoresFixos=["P", "Q"]), staff=[professor(key, "A") for key in "PQ"]
    ),
    "2 professors that it needs: Docente Q has a contract of 1 hours. Raise": college(
        discipline("A", docentes=2),
        staff=[professor("P", "A"), professor("Q", "A", creditoMaximo=1)],
    ),
    "too few in common: Docente P, Docente Q": college(
        discipline("A", docentes=2),
        staff=[
            professor("P", "A", disponibilidade=MONDAY),
            professor("Q", "A", disponibilidade=TUESDAY),
        ],
    ),
    "too few in common: Docente P, L1": college(
        discipline("A", tipoSala="lab"),
        staff=[professor("P", "A", disponibilidade=MONDAY)],
        salas=[lab("L1", disponibilidade=TUESDAY)],
    ),
    "Raise the most lessons in a day of Docente P to 3": college(
        discipline("A", 3, aulas=[3]), staff=[professor("P", "A", maxPorDia=2)]
    ),
    "Raise the most days in a week of Docente P to 2": college(
        discipline("A", aulas=[1, 1]), staff=[professor("P", "A", maxDias=1)]
    ),
    "There is no room of type lab": college(*(discipline(key, tipoSala="lab") for key in "AB")),
    "Open Tuesday slot 2 in the availability of room L2": college(
        discipline("A", tipoSala="lab"),
        salas=[lab("L1", disponibilidade=table()), lab("L2", disponibilidade=table(4))],
    ),
    "is available for 2 (pairs: 1) in those classes' shifts": college(
        discipline("A", sala="L1"),
        discipline("B", period=2, sala="L1"),
        salas=[lab("L1", disponibilidade=table(0, 1))],
    ),
    "too few rooms of type lab. Disciplina A (ADM 1º A), Disciplina B (ADM 2º A) need 6": college(
        discipline("A", 4, tipoSala="lab", disponibilidade=MONDAY),
        discipline("B", period=2, sala="L1", disponibilidade=MONDAY),
        discipline("C", period=3, tipoSala="lab", disponibilidade=TUESDAY),
        salas=[lab("L1")],
    ),
    "Add rooms of that type (at least 2)": college(
        *(discipline(key, 6, n, tipoSala="lab") for n, key in enumerate("ABC")), salas=[lab("L1")]
    ),
    "Cohort ADM 1º A, subgroup G2 has 10 hours": college(
        discipline("A", 6), discipline("B", subturma="G1"), discipline("C", 4, subturma="G2")
    ),
    "Cohort ADM 1º A has 10 hours": college(
        discipline("A", 6),
        discipline("B", 4),
        *(discipline(key, subturma=key) for key in "CD"),
    ),
    "has 2 lessons of 3 or more slots in a row, and its week holds 1": college(
        *(discipline(key, 3, aulas=[3], disponibilidade=table(*range(6))) for key in "AB")
    ),
    "Add at least 2 contract hours": college(
        discipline("A", 4, cargaSemHorario=4),
        discipline("B"),
        staff=[professor("P", "AB", creditoMaximo=4)],
    ),
    "count once for each professor": college(
        discipline("A", docentes=2),
        discipline("B"),
        staff=[professor(key, "AB", creditoMaximo=2) for key in "PQ"],
    ),
}


@pytest.mark.parametrize("words", IMPOSSIBLE)
def test_a_plain_cause_is_named_once_and_with_no_bystander(words):
    (finding,) = check_readiness(IMPOSSIBLE[words])
    assert finding.blocking
    assert words in str(finding)
    assert "Disciplina Z" not in str(finding)


POSSIBLE = {
    "an internship longer than the week": college(discipline("A", 30, cargaSemHorario=30)),
    "subgroups side by side": college(*(discipline(key, 8, subturma=key) for key in "AB")),
    "a block across breaks": problem([discipline("A", 3, aulas=[3])], breaks=[1, 2, 3]),
    "online hours beyond a professor's availability": college(
        discipline("A", 6, cargaSemHorario=4),
        staff=[professor("P", "A", disponibilidade=table(0, 1))],
    ),
    "a cycle that an alternative leads out of": college(
        discipline("A", prerequisitos=[["B", "Z"]]), discipline("B", prerequisitos=["A"])
    ),
    "a small room for students who would be studying ahead": college(
        discipline("A", period=2, sala="L1"),
        students=[student("S", "A", peso=30)],
        salas=[lab("L1", capacidade=20)],
    ),
}


@pytest.mark.parametrize("case", POSSIBLE)
def test_nothing_is_said_of_a_college_that_is_in_order(case):
    assert check_readiness(POSSIBLE[case]) == []


DOUBTFUL = {
    "Nobody can take Disciplina A, because students must take it together with Disciplina B": (
        college(discipline("A"), discipline("B", parteDe="A", ofertada=False))
    ),
    "Offer Disciplina A too, or withdraw Disciplina B": college(
        discipline("A", ofertada=False), discipline("B", parteDe="A")
    ),
    "30 students need Disciplina A (ADM 1º A), and the largest room of type lab seats 25": college(
        discipline("A", tipoSala="lab"),
        students=[student("S", "A", peso=30)],
        salas=[lab("L1", capacidade=20), lab("L2", capacidade=25)],
    ),
    "form a cycle": college(
        discipline("A", prerequisitos=[["B", "C"]]),
        *(discipline(key, prerequisitos=["A"]) for key in "BC"),
    ),
}


@pytest.mark.parametrize("words", DOUBTFUL)
def test_what_only_keeps_students_out_is_a_warning(words):
    (finding,) = check_readiness(DOUBTFUL[words])
    assert not finding.blocking
    assert words in str(finding)


def test_a_closed_room_is_the_record_to_mend():
    closed = college(discipline("A", sala="L1"), salas=[lab("L1", disponibilidade=table())])
    assert check_readiness(closed)[0].subjects == (Subject(SubjectKind.ROOM, "L1"),)


DAY_AND_NIGHT = {
    "turnos": [2],
    "relogio": [["07:30", "08:20"], ["08:20", "09:10"], ["21:00", "21:50"], ["21:50", "22:40"]],
    "descanso": 11,
}
HIDDEN = {
    "a room type": (
        college(
            discipline("A", tipoSala="lab", horariosFixos=FIRST_PAIR),
            discipline("B", period=2, tipoSala="lab"),
            staff=[professor("P", "A"), professor("Q", "B", disponibilidade=table(0, 1))],
            salas=[lab("L1"), lab("L2", disponibilidade=TUESDAY)],
        ),
        ["A room of type lab is needed for", "You can also add a room of type lab."],
    ),
    "a shape": (
        college(
            discipline("A", 4, aulas=[4]),
            discipline("B", period=2, aulas=[1, 1]),
            staff=[professor("P", "AB")],
        ),
        ["has one lesson of 4 slots in a row", "let Disciplina A (ADM 1º A) meet in pairs"],
    ),
    "a team": (
        college(
            discipline("A", docentes=2, disponibilidade=table(0, 1)),
            discipline("B", period=2, disponibilidade=table(0, 1)),
            discipline("C", period=3),
            staff=[professor(key, "ABC") for key in "PQ"],
        ),
        ["needs 2 professors together", "give Disciplina A (ADM 1º A) one professor fewer"],
    ),
    "rest": (
        college(
            discipline("A", 4),
            discipline("B", 4, period=2),
            staff=[professor("P", "AB")],
            week=DAY_AND_NIGHT,
        ),
        ["Docente P must rest for 11 hours", "To end this conflict, qualify another professor"],
    ),
}


@pytest.mark.parametrize("cause", HIDDEN)
def test_a_conflict_that_only_a_search_finds_says_what_it_rests_on(cause):
    hidden, phrases = HIDDEN[cause]
    assert check_readiness(hidden) == []
    (reason,) = map(str, quick(hidden).reasons)
    assert [phrase for phrase in phrases if phrase not in reason] == [], reason
    assert "Disciplina Z" not in reason


def test_a_conflict_does_not_blame_a_shape_or_a_room_type_that_plays_no_part():
    classes = [discipline(key, aulas=[2], tipoSala="lab") for key in "AB"]
    staff = [professor(key, key, disponibilidade=table(0, 1)) for key in "AB"]
    (reason,) = quick(college(*classes, staff=staff, salas=[lab("L1"), lab("L2")])).reasons
    assert "lab" not in str(reason).replace("availab", "")
    assert "in a row" not in str(reason)


def test_a_conflict_names_the_limit_that_makes_its_remedy_so_large():
    """Two lessons a day are too few in any case. Four would do, but for the short Tuesday."""
    staff = [professor("P", "AB", maxPorDia=2, disponibilidade=table(*range(8), slots=6))]
    tight = problem([discipline("A", 4), discipline("B", 3)], staff, slots=6, breaks=[])
    (reason,) = quick(tight).reasons
    assert "raise the most lessons in a day of Docente P to 5" in str(reason)
    assert "Docente P is available for only 8 hours" in str(reason)
