from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import Settings, Status, solve
from solver.diagnosis.feasibility.blocking_causes import check_readiness
from solver.diagnosis.lost_hours.costly_clashes import costly_clashes
from solver.diagnosis.lost_hours.missing_disciplines import Obstacle, missing_disciplines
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

FIRST_PAIR = [[0, 0], [0, 1]]
PLAIN_CAUSES = {
    "No professor is qualified to teach Disciplina A": ([discipline("A")], []),
    "Cohort ADM 1º A has 10 hours": ([discipline("A", 6), discipline("B", 4)], None),
    "Room Quadra is needed for 10 hours": (
        [discipline("A", 6, sala="Quadra"), discipline("B", 4, 2, sala="Quadra")],
        None,
    ),
    "hold 2 hours (pairs: 0)": ([discipline("A", disponibilidade=table(1, 2))], None),
    "Open Monday slot 1 in the availability of Docente P": (
        [discipline("A")],
        [professor("P", "A", disponibilidade=table(1, 2))],
    ),
    "Raise the contract of Docente P to 4": (
        [discipline("A", 4)],
        [professor("P", "A", creditoMaximo=3)],
    ),
    "Add at least 1 contract hours": (
        [discipline(key) for key in "ABC"],
        [professor("P", "ABC", creditoMaximo=3), professor("Q", "BC", creditoMaximo=2)],
    ),
    "both pinned to Monday slot 1, Monday slot 2, and both need ADM 1º A": (
        [discipline(key, horariosFixos=FIRST_PAIR) for key in "AB"],
        None,
    ),
    "both need Docente P": (
        [
            discipline("A", horariosFixos=FIRST_PAIR),
            discipline("B", 4, 2, horariosFixos=FIRST_PAIR),
        ],
        [professor("P", "AB")],
    ),
    "does not suit its shift or its load": (
        [discipline("A", horariosFixos=[[0, 0], [1, 0]])],
        None,
    ),
    "pinned to Docente Q, who is not qualified": (
        [discipline("A", professorFixo="Q")],
        [professor("P", "A"), professor("Q", "")],
    ),
}


@pytest.mark.parametrize("words", PLAIN_CAUSES)
def test_a_plain_cause_is_named_before_any_search(words):
    college = problem(*PLAIN_CAUSES[words])
    (finding,) = check_readiness(college)
    assert words in str(finding)
    assert finding.subjects
    assert quick(college).reasons == (finding,)


def test_a_prerequisite_cycle_is_named_but_is_no_proof_of_impossibility():
    college = problem([discipline("A", prerequisitos=["B"]), discipline("B", prerequisitos=["A"])])
    (finding,) = check_readiness(college)
    assert "Disciplina A → Disciplina B → Disciplina A" in str(finding)
    assert quick(college).found


@given(st.integers(0, 10**6), st.integers(0, 2), st.integers(0, 2))
@settings(max_examples=100)
def test_readiness_never_calls_a_possible_timetable_impossible(seed, first, second):
    data = random_document(seed, offerings=4, days=2)
    data["disciplinas"][0]["horariosFixos"] = [[0, first], [seed % 2, second]]
    college = parsed(data)
    assume(any(finding.blocking for finding in check_readiness(college)))
    assert next(all_timetables(college), None) is None


def test_a_hidden_conflict_is_cut_down_to_those_in_it_and_the_remedy_works():
    college = generate_college(6, cohort_size=2)
    cohort = next(iter(college.offerings_by_cohort.values()))
    one, two = [key for key in cohort if college.load(key) == 4][:2]
    professors = {
        key: replace(p, qualified=p.qualified - {one, two}) for key, p in college.professors.items()
    }
    model = next(iter(professors.values()))
    for name, key in ("Um", one), ("Dois", two):  # both can come only on Monday
        professors[name] = replace(
            model, id=name, name=name, qualified=frozenset([key]), open_slots=0b1111, contract=None
        )
    college = replace(college, professors=professors)
    assert check_readiness(college) == []

    result = solve(college, Settings(seconds=300))
    (finding,) = result.reasons
    assert result.status == Status.INFEASIBLE
    assert len(finding.cause.values["offerings"]) == 2
    assert "Um is available for only 4 hours" in str(finding)
    assert "Dois is available for only 4 hours" in str(finding)
    assert "Docente" not in str(finding)
    assert sum(len(step.values["slots"]) for step in finding.remedy.values["steps"]) == 4
    assert {subject.id for subject in finding.subjects} <= {"Um", "Dois"}


def test_running_out_of_time_is_not_called_impossible():
    teachers = [professor(key, key, disponibilidade=table(0, 1)) for key in "AB"]
    college = problem([discipline("A"), discipline("B")], teachers)
    assert solve(college, stop=lambda: True).status == Status.UNKNOWN
    assert solve(college).status == Status.INFEASIBLE


def test_each_missing_discipline_has_its_reason():
    disciplines = [
        discipline("taken"),
        discipline("clash", period=2),
        discipline("no_seat", capacidade=0),
        discipline("limit", 4, period=3),
        discipline("closed", period=4),
        discipline("corequisite", period=5, corequisitos=["not_offered"]),
        discipline("removed", period=6),
        discipline("prerequisite", period=7, prerequisitos=["taken"]),
        discipline("period", period=8, periodominimo=3),
        discipline("ahead", period=9),
        discipline("not_offered", ofertada=False),
    ]
    person = student(
        "S",
        [d["id"] for d in disciplines],
        creditoMaximo=5,
        removidas=["removed"],
        disponibilidade=table(*range(6)),
    )
    college = problem(disciplines, students=[person], adiantamento=7)
    slots = {"taken": 0b11, "clash": 0b11, "limit": 0b111100, "closed": 0b11000000}
    timetable = placed(college, **{key: ("", slots.get(key, 0b1100)) for key in college.offerings})
    missing = missing_disciplines(college, timetable, college.students["S"], ("taken",), {})
    assert [(m.discipline, m.obstacle) for m in missing] == [
        (o.value, o) for o in list(Obstacle)[1:]
    ]
    assert str(missing[1].why) == "Clashes with Disciplina taken (ADM 1º A)."
    assert str(missing[-4].why) == "Needs a pass in Disciplina taken first."


def test_clashes_are_ranked_by_the_hours_that_students_have_room_for():
    people = [
        student("three", "AB", peso=3),
        student("one", "AC"),
        student("full", "AC", peso=9, creditoMaximo=2),
    ]
    college = problem([discipline(key, period=n) for n, key in enumerate("ABC")], students=people)
    timetable = placed(college, **dict.fromkeys("ABC", ("", 0b11)))
    assert costly_clashes(college, timetable, dict.fromkeys(college.students, ("A",))) == [
        (("A", "B"), 6, 3),
        (("A", "C"), 2, 1),
    ]


def test_a_shortfall_of_many_classes_names_the_first_and_counts_the_rest():
    disciplines = [discipline(key, 2, n + 1) for n, key in enumerate("ABCDEFGHIJKLM")]
    (finding,) = check_readiness(problem(disciplines, [professor("P", "ABCDEFGHIJKLM")]))
    assert "Disciplina F (ADM 6º A), and 7 more need 26 hours" in str(finding)


@pytest.mark.parametrize("loads", [[4], [2, 2]], ids=["one class", "a cohort"])
def test_where_breaks_alone_keep_pairs_out_the_advice_is_about_breaks(loads):
    disciplines = [discipline(f"D{n}", load) for n, load in enumerate(loads)]
    findings = check_readiness(problem(disciplines, days=1, breaks=[1, 2]))
    assert "is not a break" in str(findings[0].remedy)
