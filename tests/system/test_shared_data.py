"""The real data and the reference cases, judged by the independent checker. They are kept in a
folder `shared` beside the checkout, which the project does not need."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from courses import models
from courses.accounts.permissions import Access
from courses.accounts.sessions import PASSWORD_BACKEND
from courses.curriculum.offerings_from_curricula import due_offerings
from courses.exporting.data_workbook import data_workbook
from courses.importing.problem_file import import_problem
from courses.importing.uploads import work_on
from courses.planning.candidates.survey import survey_of
from courses.planning.options import ClassSizes
from courses.problem.term_data import term_data
from courses.rollover.intakes import Intake
from courses.rollover.next_term import Answers, roll_over
from courses.versions.storing import save_version
from solver import Settings, read_problem, solve
from solver.files import solution_document
from solver.model import slots_of, teaching_hours
from tests.support.database import start_over

SHARED = Path(__file__).parents[3] / "shared"
REAL = SHARED / "data/fagoc-2015-2.json.gz"
if not REAL.exists():
    pytest.skip("the folder shared is not beside the checkout", allow_module_level=True)
EXPECTED = {
    folder + name: answer
    for folder in ("", "rules/", "plan/", "halves/")
    for name, answer in json.loads((SHARED / f"cases/{folder}expected.json").read_text()).items()
}


def judged(path, tmp_path, *flags, **settings):
    problem = read_problem(path).problem
    result = solve(problem, Settings(**settings))
    if result.found:
        (out := tmp_path / "solution.json").write_text(
            json.dumps(solution_document(problem, result))
        )
        subprocess.run(
            [sys.executable, SHARED / "tools/check_solution.py", path, out, *flags], check=True
        )
    return result


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_expected_answer(name, tmp_path):
    expected, result = EXPECTED[name], judged(SHARED / "cases" / name, tmp_path, comfort=False)
    reasons = " ".join(map(str, result.reasons))
    assert (result.status, result.hours) == (
        expected.get("status", "optimal"),
        expected.get("hours", 0),
    )
    assert result.teaching_hours == expected.get("teaching_hours", result.teaching_hours)
    assert all(name in reasons for name in expected.get("names", ()))
    assert not any(name in reasons for name in expected.get("omits", ()))


def test_the_real_data_is_proved_best_with_nobody_to_hire(tmp_path):
    result = judged(REAL, tmp_path)
    assert (result.status, result.hours, result.comfort.placeholders) == ("optimal", 22_304, 0)


def test_the_papers_method_matches_its_authors_program(tmp_path):
    hours = [
        judged(REAL, tmp_path, "--any-grades", engine="paper", seed=seed).hours
        for seed in range(10)
    ]
    assert sum(hours) / 10 >= 22_276


@pytest.mark.parametrize(
    "name",
    [
        "fagoc-2015-2-equivalences",
        "synthetic-tight",
        "synthetic-shifts",
        "synthetic-rules",
        "plan-medium",
    ],
)
def test_hard_colleges_get_legal_timetables_and_best_grades(name, tmp_path):
    assert judged(SHARED / f"data/{name}.json.gz", tmp_path, seconds=300, steps=100_000).found


@pytest.mark.django_db
def test_the_real_data_survives_the_database_and_a_workbook():
    problem, admin = (
        read_problem(REAL).problem,
        models.User.objects.create_user("admin", role="administrator"),
    )
    term = import_problem(problem, "2015-2")
    assert term_data(term).problem == problem
    content = data_workbook(term, Access(admin))
    fresh = start_over()
    work_on(
        models.Upload.objects.create(
            term=fresh, author=admin, name="a.xlsx", content=content, applying=True
        )
    )
    assert models.Upload.objects.get().report["faults"] == []
    result = solve(term_data(fresh).problem, Settings(comfort=False))
    assert (result.status, result.hours) == ("optimal", 22_304)


@pytest.mark.django_db
def test_the_review_of_the_real_data_shows_its_empty_grades_and_classes_of_one(client):
    data = term_data(import_problem(read_problem(REAL).problem, "2015-2"))
    result = solve(data.problem, Settings(comfort=False))
    version = save_version(data, result.timetable, result.grades, result.bound, origin="generated")
    admin = models.User.objects.create_user("admin", role="administrator")
    client.force_login(admin, PASSWORD_BACKEND)
    page = client.get(reverse("review", args=[version.pk])).text
    assert "<b>135</b> <span>alunos sem grade</span>" in page
    assert "Ofertada com outro código: 121 · Só deve disciplinas sem cadastro completo: 11" in page
    assert "5 ofertas com um só aluno" in page


FILES = SHARED / "files"


def import_files(*names):
    call_command("import_spreadsheet", *(str(FILES / name) for name in names), term="2027-1")
    return term_data(models.Term.objects.get()).problem


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("names", "passed"),
    [
        (["false-pass-a.csv"], {"00101": {"LOG101"}, "00102": {"LOG102"}, "00103": set()}),
        (["outcomes-a.csv"], {"00101": {"LOG101", "LOG102"}, "00102": set(), "00103": {"LOG101"}}),
        (["unknown-rows-a.csv"], {"00101": {"LOG101"}, "00102": set()}),
        (
            ["base-history.csv", "older-results-a.csv"],
            {"00101": {"LOG101", "LOG103"}, "00102": {"LOG102"}},
        ),
    ],
)
def test_histories_give_the_right_passes(names, passed):
    students = import_files("base-college.xlsx", *names).students
    assert {code: students[code].taken - students[code].owed for code in passed} == passed


@pytest.mark.django_db
def test_statuses_in_academic_systems_words_are_read():
    import_files("base-college.xlsx", "statuses-a.csv")
    new = models.Student.objects.filter(code__startswith="0011").order_by("code")
    assert [one.status for one in new] == ["active", "left", "left", "suspended", "active"]


@pytest.mark.django_db
def test_the_faulty_workbooks_give_their_right_results():
    problem = import_files("faults/same-home-room.xlsx", "faults/zeros-by-format.xlsx")
    first, second = solve(problem).timetable.values()
    assert not first.slots & second.slots
    assert "00077" in problem.students
    import_files("faults/formula-gives-empty-text.xlsx")
    assert models.Course.objects.get(code="ADM").name == "X"
    for name in ("stray-far-cell.xlsx", "stray-far-cell.ods", "stray-cell-inside-limit.xlsx"):
        with pytest.raises(CommandError, match="“Cursos”"):
            import_files(f"faults/{name}")


@pytest.mark.django_db
def test_a_joint_class_under_two_codes_leaves_nothing_to_create():
    import_files("faults/two-codes-joint.xlsx")
    assert due_offerings(models.Term.objects.get(), models.Cohort.objects.all()) == []


def roll(term, name, entrants):
    courses = models.Course.objects.filter(students__isnull=False)
    answers = Answers({course.pk: Intake(entrants) for course in courses})
    roll_over(term, following := models.Term(name=name), answers, preview=False)
    return following


@pytest.mark.django_db
def test_a_yearly_intake_gets_its_first_period_back():
    first = import_problem(read_problem(SHARED / "files/faults/yearly-intake.json").problem, "1")
    before, after = (term_data(one).problem for one in (first, roll(roll(first, "2", 0), "3", 20)))
    assert {key: after.offerings[key] for key in before.offerings} == before.offerings
    assert teaching_hours(after, after.offerings) == 15


@pytest.mark.django_db
def test_the_colleges_report_has_no_plan_and_its_cohorts_go_up():
    call_command("import_spreadsheet", SHARED / "data/fagoc-2015-2-report.csv", term="2015-2")
    term, courses = models.Term.objects.get(), models.Course.objects.values_list("pk", flat=True)
    assert survey_of(term, set(courses), ClassSizes()).candidates == []
    second = roll(term, "2016-1", 0)
    law = [one.cohorts.filter(course__code="DIR") for one in (second, roll(second, "2016-2", 0))]
    periods = [[cohort.period for cohort in cohorts] for cohorts in law]
    assert periods == [[1, 3, 5, 7], [2, 4, 6, 8]]
    assert [cohort.offerings.count() for cohort in law[1]] == [7, 6, 5, 7]


_LOGISTICS = {
    "LOG101": [0, 1, 8, 9],
    "LOG102": [2, 3, 4, 5],
    "LOG103": [18, 19],
    "LOG201": [4, 5, 6, 7],
}


def imported_lessons():
    """The newest version, as (discipline, professor's name, day, start)."""
    version = models.Version.objects.first()
    return {
        (item.code, teacher.name, day, version.clock.times[n][0])
        for item in version.classes.all()
        for teacher in item.professors
        for day, n in version.clock.week.cells(item.slots)
    }


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("name", "slots"),
    [
        ("report-a.csv", {"LOG101": [0, 1, 8, 9], "LOG103": [18, 19], "LOG202": [4, 5]}),
        ("slot-numbers-a.csv", {"LOG101": [0, 1], "LOG103": [18, 19]}),
        ("time-codes-a.csv", _LOGISTICS),
        ("grid-a.xlsx", _LOGISTICS | {"LOG202": [12, 13]}),
    ],
)
def test_timetables_give_the_right_lessons_and_change_no_record(name, slots):
    before = import_files("base-college.xlsx")
    assert import_files(name) == before
    classes = models.Version.objects.get().classes.all()
    assert {item.code: list(slots_of(item.slots)) for item in classes} == slots
    assert all(item.professor_code in before.qualified[item.code] for item in classes)


@pytest.mark.django_db
def test_fagocs_report_makes_a_draft_with_every_lesson_of_its_named_professors():
    report = SHARED / "data/fagoc-2015-2-report.csv"
    call_command("import_spreadsheet", str(report), term="2015-2")
    _header, *rows = csv.reader(report.read_text("utf-8-sig").splitlines())
    given = {(name, (int(day) - 1) % 7, time[:5]) for _, day, name, time, _ in rows}
    given = {lesson for lesson in given if "INDEFINIDO" not in lesson[0]}
    assert {one[1:] for one in imported_lessons() if "INDEFINIDO" not in one[1]} == given
    assert len(given) == 695


def _loads(problem):
    rows = models.Discipline.objects.values_list("code", "period", "load", "unscheduled_hours")
    return " ".join(sorted("{}:{}:{}:{}".format(*row) for row in rows))


def _needs(problem):
    pairs = models.Discipline.prerequisites.through.objects.values_list(
        "from_discipline__code", "to_discipline__code"
    )
    return " ".join(sorted(map(">".join, pairs)))


def _open_slots(problem):
    contracts = models.Contract.objects.exclude(closed_slots=0).select_related("professor")
    week = problem.week
    return {
        c.professor.code: sorted(week.cells(week.all_slots & ~c.closed_slots)) for c in contracts
    }


def _values(model, *fields, **only):
    return lambda problem: set(model.objects.filter(**only).values_list(*fields))


def _slots(**days):
    names = ["mon", "tue", "wed", "thu", "fri"]
    return [(names.index(day), int(n)) for day, slots in days.items() for n in slots]


TABLES_OF_RECORDS = {
    "no-course-a.xlsx": (_needs, "LG21>LG11 LG22>LG12"),
    "matriz-a.csv": (
        _values(models.Period, "curriculum__name", "number", "disciplines__code"),
        {("2026", 1, "LG11"), ("2026", 1, "LG12"), ("2026", 2, "LG21"), ("2026", 2, "LG22")},
    ),
    "requisites-a.csv": (_needs, "LG21>LG11 LG22>LG11 LG22>LG12 LG31>LG21 LG31>LG22 LG32>LG31"),
    "credits-a.csv": (_loads, "LG11:1:4:0 LG12:1:2:0 LG21:2:4:0 LG81:4:2:0 LG90:4:10:10"),
    "period-blocks-a.xlsx": (_loads, "LG11:1:4:0 LG12:1:2:0 LG21:2:4:0 LG22:2:2:0 LG23:2:2:0"),
    "availability-a.csv": (
        _open_slots,
        {
            "P01": _slots(mon="0123", wed="0123"),
            "P02": _slots(tue="01", wed="01", thu="01"),
            "P05": _slots(fri="0123"),
        },
    ),
    "forms-a.csv": (
        _open_slots,
        {"P01": _slots(mon="0123", wed="01"), "P02": _slots(tue="0123", thu="23")},
    ),
    "names-only-a.csv": (
        _values(models.Professor, "qualifications__code", name="Joana Guedes"),
        {("LOG101",), ("LOG201",)},
    ),
    "system-headers-a.csv": (
        _values(models.HistoryEntry, "student__name", "discipline__code", outcome="passed"),
        {("Íris Falcão", "LOG101"), ("Jonas Gadelha", "LOG101")},
    ),
    "half-year-a.csv": (
        _values(models.Offering, "cohort__period", "capacity", capacity__gt=0),
        {(1, 45), (2, 35), (2, 30)},
    ),
    "student-cohort-a.csv": (
        _values(
            models.Enrolment,
            "cohort__period",
            "student__curriculum__name",
            student__code__startswith="0012",
        ),
        {(1, "2025"), (2, "2025")},
    ),
}


@pytest.mark.django_db
@pytest.mark.parametrize("name", TABLES_OF_RECORDS)
def test_tables_of_records_give_their_right_results(name):
    read, right = TABLES_OF_RECORDS[name]
    base = "base-courses.xlsx" if list(TABLES_OF_RECORDS).index(name) < 5 else "base-college.xlsx"
    assert read(import_files(base, name)) == right
