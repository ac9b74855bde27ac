"""The data workbook carries all of a term's input: export, import and export again are equal."""

import io
from datetime import timedelta

import pytest
from django.apps import apps
from django.utils import translation
from openpyxl import load_workbook

from courses import models
from courses.dates.weeks_and_holidays import calendar_of, monday_of
from courses.importing.preview import has_news
from courses.importing.problem_file import import_problem
from courses.importing.schema import TABLES
from courses.models.times_and_breaks import Clock
from courses.operations.demo import load_demo_college
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import create_term
from courses.rollover.expected_entrants import still_expected, stop_expecting
from courses.rollover.intakes import Intake
from courses.rollover.next_term import Answers, roll_over
from tests.support.database import start_over
from tests.support.problems import discipline, problem, professor, student
from tests.support.round_trip import assert_round_trips, exported
from tests.support.spreadsheets import delimited, saved

SHEETS = {
    models.Term: "term",
    models.Week: "term",
    models.Holiday: "holidays",
    models.WeekCorrection: "week_corrections",
    models.Shift: "shifts",
    models.Room: "rooms",
    models.RoomUse: "rooms",
    models.Course: "courses",
    models.Discipline: "disciplines",
    models.AlternativePrerequisite: "disciplines",
    models.Curriculum: "curricula",
    models.Period: "curricula",
    models.ElectiveGroup: "electives",
    models.Cohort: "cohorts",
    models.Professor: "professors",
    models.Contract: "professors",
    models.Offering: "offerings",
    models.Student: "students",
    models.Enrolment: "students",
    models.HistoryEntry: "history",
    models.GradeChoice: "choices",
}
"""Each model of input data, and the table that has a column named after each of its fields."""
IN_OTHER_COLUMNS = {
    "Term.comfort_weights": "comfort.weight",
    "Week.days": "term.last_day",
    "Week.times": "times.start",
    "Week.breaks": "times.break_after",
    "Week.shift_starts": "times.starts_shift",
    "Week.closed_slots": "times.days",
    "RoomUse.room": "rooms.name",
    "Discipline.described": "disciplines.undescribed",
    "AlternativePrerequisite.discipline": "disciplines.code",
    "AlternativePrerequisite.options": "disciplines.alternative_prerequisites",
    "Curriculum.name": "curricula.curriculum",
    "Period.number": "curricula.period",
    "Period.disciplines": "curricula.discipline",
    "ElectiveGroup.student": "own_electives.student",
    "Cohort.home_room": "cohorts.room",
    "Professor.qualifications": "qualifications.discipline",
    "Professor.preferred_disciplines": "qualifications.preferred",
    "Contract.professor": "professors.code",
    "Offering.cohort": "offerings.group",
    "Student.also_owed": "owed.discipline",
    "Enrolment.student": "students.code",
    "Enrolment.cohort": "students.group",
    "GradeChoice.offering": "choices.cohort",
}
LEFT_OUT = {
    "a workbook goes into whichever term is chosen": (
        "Term.name Week.term Holiday.term WeekCorrection.term Shift.term RoomUse.term Cohort.term "
        "Contract.term Offering.term Enrolment.term GradeChoice.term"
    ),
    "accounts are not imported": "User Token Course.coordinators Professor.user Student.user",
    "each installation keeps its own count of changes, and its own ids": (
        "Term.revision Term.calendar_edition Term.calendar_changed_at Offering.uid"
    ),
    "placeholders are worked out again from the expected entrants": "Student.placeholder",
    "it is only an old spelling of the home room, which is carried": "Cohort.room_label",
    "it names a published term, which a workbook does not bring along": (
        "HistoryEntry.term EarlierOutcome"
    ),
    "it records who did something here, or when": (
        "Contract.answered_at GradeChoice.author GradeChoice.at Change SettledStep LastImport "
        "RememberedChoices"
    ),
    "it is a timetable, or is about one": (
        "Version ScheduledClass Grade Edit SeatMemory LessonChange Response"
    ),
    "it is a plan, which changes the input only when it is accepted": (
        "Plan PlanPoint Decision AffectedStudent Acceptance"
    ),
    "it is a job": "Run Attempt Upload Mailing Delivery Letter",
}
"""Why, and the fields or whole models."""


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


def test_every_field_has_a_column_or_a_reason_for_having_none():
    left_out = {name for names in LEFT_OUT.values() for name in names.split()}
    columns = {f"{name}.{column}" for name, table in TABLES.items() for column in table.blanks}
    lost = []
    for model in apps.get_app_config("courses").get_models():
        for field in (*model._meta.fields, *model._meta.many_to_many):
            name = f"{model.__name__}.{field.name}"
            column = IN_OTHER_COLUMNS.get(name, f"{SHEETS.get(model)}.{field.name}")
            if not (field.primary_key or {name, model.__name__} & left_out or column in columns):
                lost.append(name)
    assert lost == []


def test_the_demo_comes_back_with_its_calendar_and_its_comfort(admin, upload):
    term = load_demo_college(size=1, cohort_size=4, with_nursing=True)
    fifth_week = monday_of(term.starts) + timedelta(weeks=4)
    term.teaching_weeks, term.second_half_starts = 17, fifth_week
    term.comfort_weights = {"cohort_holes": 7, "professor_days": 0}
    term.save()
    term.week_corrections.create(monday=fifth_week, is_even=True)
    models.Curriculum.objects.create(course=models.Course.objects.first(), name="1 still empty")
    term.refresh_from_db()
    calendar = calendar_of(term)

    fresh = assert_round_trips(term, admin, upload)

    fresh.refresh_from_db()
    assert calendar_of(fresh) == calendar
    assert fresh.comfort_weights == {"cohort_holes": 7, "professor_days": 0}
    assert models.Curriculum.objects.filter(name="1 still empty", periods=None).exists()


@pytest.fixture
def expecting():
    """A rolled-over term that expects 23 entrants, who have a laboratory in two subgroups."""
    first = {"periodo": "1-ADM", "turma": "A", "curso": "ADM"}
    disciplines = [
        discipline("ONE", **first),
        discipline("LAB", subturma="A", **first),
        {"id": "LAB-B", "disciplina": "LAB", "subturma": "B", **first},
        discipline("TWO", periodo="2-ADM"),
    ]
    students = [
        student("S1", ["TWO"], cursadas=["ONE", "LAB"], periodo="1-ADM"),
        student("S2", ["TWO"], cursadas=["ONE", "LAB"], periodo="2-ADM"),
    ]
    staff = [professor("P", ["ONE", "LAB", "TWO"])]
    source = import_problem(problem(disciplines, staff, students, days=3), "2027-1")
    answers = Answers({models.Course.objects.get().pk: Intake(23)})
    roll_over(source, term := models.Term(name="2027-2"), answers, preview=False)
    return term


def names(count):
    return "Matrícula;Curso;Período|" + "|".join(f"N{n};ADM;1" for n in range(count))


def in_the_first_period(term):
    students = term_data(term).problem.students.values()
    return sum(one.weight for one in students if one.period == "1-ADM")


@pytest.mark.parametrize("arrived", [0, 5, 23])
def test_expected_entrants_come_back_and_are_not_counted_twice(
    arrived, expecting, admin, upload, tables
):
    if arrived:
        tables(expecting, students=names(arrived))
    fresh = assert_round_trips(expecting, admin, upload)
    assert (still_expected(fresh).total(), in_the_first_period(fresh)) == (23 - arrived, 23)
    tables(fresh, students=names(23))
    assert in_the_first_period(fresh) == 23
    assert not fresh.enrolments.filter(student__placeholder=True).exists()


def test_one_who_repeats_the_first_period_takes_no_entrants_place(expecting, admin, upload, tables):
    tables(expecting, students="Matrícula;Curso;Período|S1;ADM;1")
    assert in_the_first_period(assert_round_trips(expecting, admin, upload)) == 24


def test_a_new_number_of_entrants_in_the_cohorts_sheet_counts_at_once(expecting, tables):
    tables(expecting, cohorts="Curso;Período;Turma;Ingressantes previstos|ADM;1;A;30")
    assert in_the_first_period(expecting) == 30


def as_released(term, admin):
    """The workbook with placeholders among its students, and no word of entrants elsewhere."""
    book = load_workbook(io.BytesIO(exported(term, admin)))
    for sheet, header in (("Cohorts", "Expected entrants"), ("Students", "Counts as an entrant")):
        book[sheet].delete_cols(1 + [cell.value for cell in book[sheet][1]].index(header))
    headers = [cell.value for cell in book["Students"][1]]
    for one in models.Student.objects.filter(placeholder=True):
        row = {"Registration number": one.code, "Name": "Ingressantes previstos", "Period": 1}
        row |= {"Course": "ADM", "Curriculum": one.curriculum.name, "Weight": one.weight}
        book["Students"].append([row.get(header) for header in headers])
    return saved(book)


def test_a_released_workbooks_placeholders_are_not_taken_for_students(
    expecting, admin, upload, tables
):
    tables(expecting, students=names(5))
    content = as_released(expecting, admin)
    assert not has_news(upload(expecting, content))

    tables(expecting, students=names(20))
    stop_expecting(expecting, models.Course.objects.all())
    assert "stand for expected entrants" in " ".join(upload(expecting, content)["notes"])
    assert in_the_first_period(expecting) == 20

    fresh = start_over()
    assert upload(fresh, content)["applied"]
    assert in_the_first_period(fresh) == 23
    tables(fresh, students=names(23))
    assert in_the_first_period(fresh) == 23


def test_a_college_made_from_a_timetable_comes_back_with_its_longest_class(admin, upload):
    """An internship of 20 slots looks like the hours of a whole term."""
    rows = [["Turma", "Disciplina", "Professor", "Dia", "Horário"]]
    rows += [
        ["TUR 8 A", "Vivência", "Iara Nunes", day, start]
        for day in ("seg", "ter", "qua", "qui", "sex")
        for start, _end in Clock().times
    ]
    rows += [
        ["TUR 1 A", "Hotelaria", "Otto Prado", "seg", "19:00-20:40"],
        ["TUR 1 B", "Hotelaria", "Otto Prado", "seg", "19:00-20:40"],
        ["TUR 1 A", "Eventos", "A definir", "ter", "21:00-22:40"],
    ]
    create_term(term := models.Term(name="2027-1"))
    assert upload(term, delimited(rows))["applied"]
    assert_round_trips(term, admin, upload)
    assert sorted(models.Discipline.objects.values_list("load", flat=True)) == [2, 2, 20]


def test_what_only_a_problem_file_can_say_comes_back(admin, upload):
    """Its own ids and labels, a dash or nothing for a group, a list of 5,000 characters, and twin
    classes, of which one is locked."""
    place = {"periodo": "1", "turma": "-", "curso": "ADM"}
    disciplines = [
        discipline("A", capacidade=10, **place),
        {"id": "A-again", "disciplina": "A", "capacidade": 20, **place},
        discipline("B", equivalentes=[f"OLD{n:090}" for n in range(55)], **place),
        discipline("C", prerequisitos=["B"], periodo="1", turma=""),
    ]
    choices = {"fixas": ["A-again"], "removidas": ["B"], "semPrerequisitos": ["C"]}
    students = [student("S", "ABC", periodo="1", turma="-", **choices)]
    term = import_problem(problem(disciplines, [professor("P", "ABC")], students), "file")
    before = term_data(term).problem
    assert term_data(assert_round_trips(term, admin, upload)).problem == before


CHOICES = "RA;Escolha na grade;Disciplina;Turma da oferta;Subturma da oferta|"


def test_a_lock_on_another_class_takes_the_place_of_the_first(expecting, tables):
    for subgroup in "AB":
        tables(expecting, choices=f"{CHOICES}S1;locked;LAB;ADM 1 A;{subgroup}")
    assert term_data(expecting).problem.students["S1"].locked == {"LAB-B"}


@pytest.mark.parametrize(
    ("table", "rows", "cause"),
    [
        ("choices", f"{CHOICES}00001;locked;ADM-102;;", "No offering has this cohort"),
        ("choices", f"{CHOICES}00001;removed;ADM-102;ADM 2 A;", "Only a lock names a class"),
        ("week_corrections", "Início da semana;Semana par|16/03/2027;Sim", "starts on a Monday"),
        ("comfort", "O que evitar;Peso no conforto|cohort_holes;1001", "from 0 to 1000"),
        ("term", "Semanas letivas|61", "from 1 to 60"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(table, rows, cause, term, upload):
    report = upload(term, rows.replace("|", "\n").encode(), sheets={"0": {"table": table}})
    ((_sheet, row, _column, said),) = report["faults"]
    assert (row, cause in said) == (2, True), said


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("choices", f"{CHOICES}00001;waived;ADM-102;;"),
        ("week_corrections", "Início da semana;Semana par|15/03/2027;Sim"),
        ("comfort", "O que evitar;Peso no conforto|cohort_holes;999"),
    ],
)
def test_a_coordinator_changes_neither_the_term_nor_anothers_student(
    table, rows, term, cast, upload
):
    content, chosen = rows.replace("|", "\n").encode(), {"0": {"table": table}}
    ((*_place, cause),) = upload(term, content, author=cast.other, sheets=chosen)["faults"]
    assert "do not coordinate" in cause
