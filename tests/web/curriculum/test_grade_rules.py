"""Studying ahead, and histories that hold no passes."""

import json

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.permissions import Access
from courses.exporting.data_workbook import data_workbook
from courses.exporting.problem_file import problem_file
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from solver.model.eligibility import eligible
from tests.support.database import start_over
from tests.support.problems import discipline, parsed, problem


def for_each_period(header, row):
    return "|".join([header, *(row.format(n=n) for n in (1, 2, 3))])


@pytest.fixture
def college(admin, login, submit, tables):
    """Made in the application: one discipline and one student in each of three periods."""
    submit(login(admin), reverse("term-add"), name="2027-1")
    term = models.Term.objects.get()
    tables(
        term,
        courses="Código;Nome|ADM;Administração|DIR;Direito",
        disciplines=for_each_period("Código;Nome;Curso;Período;Carga", "A{n};Nº {n};ADM;{n};2"),
        curricula=for_each_period("Curso;Matriz;Disciplina;Período", "ADM;M;A{n};{n}"),
        cohorts=for_each_period("Curso;Período;Turma", "ADM;{n};A"),
        offerings=for_each_period("Curso;Período;Turma;Disciplina", "ADM;{n};A;A{n}"),
        professors="Código;Nome|P;Docente fictício",
        qualifications=for_each_period("Professor;Disciplina", "P;A{n}"),
        students=for_each_period("Matrícula;Curso;Matriz;Período", "S{n};ADM;M;{n}"),
    )
    return term


def disciplines_open_to(problem, code):
    options = eligible(problem, problem.students[code])
    return {problem.offerings[key].discipline for key in options}


def open_to(term, code):
    """The exported problem file must say the same."""
    found = disciplines_open_to(term_data(term).problem, code)
    assert disciplines_open_to(parsed(json.loads(problem_file(term))), code) == found
    return found


@pytest.fixture
def set_rules(admin, login, submit):
    def set_rules(**fields):
        assert submit(login(admin), reverse("grade-rules"), **fields).status_code == 302

    return set_rules


def test_in_a_new_term_nobody_studies_ahead(college, generate):
    assert generate(college).grades.get(code="S1").hours == 2


@pytest.mark.parametrize(("limit", "expected"), [(1, {"A1", "A2"}), ("", {"A1", "A2", "A3"})])
def test_the_coordinator_lets_students_study_ahead(limit, expected, college, set_rules):
    set_rules(periods_ahead=limit)
    assert open_to(college, "S1") == expected


def test_a_grade_says_that_a_discipline_is_too_far_ahead(college, generate, admin, login):
    url = reverse("grade", args=[generate(college).pk, models.Student.objects.get(code="S1").pk])
    assert "Belongs to period 2: too far ahead" in login(admin).get(url).text


@pytest.mark.parametrize("limit", [None, 0, 2])
def test_a_problem_file_has_the_limit_that_it_states(limit):
    term = import_problem(problem([discipline("A")], adiantamento=limit), "2027-1")
    assert term.periods_ahead == json.loads(problem_file(term)).get("adiantamento") == limit


@pytest.mark.parametrize("limit", [None, 1])
def test_the_workbook_carries_both_rules(limit, college, admin, upload):
    models.Term.objects.update(periods_ahead=limit, earlier_periods_passed=True)
    content = data_workbook(models.Term.objects.get(), Access(admin))
    upload(start_over(), content)
    term = models.Term.objects.get()
    assert (term.periods_ahead, term.earlier_periods_passed) == (limit, True)


@pytest.mark.parametrize(("before", "after"), [(None, 0), (2, 2)])
def test_the_next_term_has_a_limit(before, after, college, admin, login):
    models.Term.objects.update(periods_ahead=before)
    login(admin).post(reverse("next-term"), {"name": "next", "confirm": ""})
    assert models.Term.objects.get(name="next").periods_ahead == after


def test_a_shared_discipline_is_due_when_the_students_own_curriculum_says(college, tables):
    tables(
        college,
        curricula="Curso;Matriz;Disciplina;Período|DIR;M;A3;1",
        cohorts="Curso;Período;Turma|DIR;1;A",
        students="Matrícula;Curso;Matriz;Período|D1;DIR;M;1",
    )
    assert (open_to(college, "D1"), open_to(college, "S1")) == ({"A3"}, {"A1"})


def test_a_class_in_a_later_cohort_is_still_open_to_those_who_have_it_due(college):
    college.offerings.filter(discipline__code="A1").delete()
    college.offerings.create(
        discipline=models.Discipline.objects.get(code="A1"), cohort=college.cohorts.get(period=3)
    )
    assert open_to(college, "S1") == {"A1"}


def test_a_class_too_far_ahead_for_its_own_cohort_is_noticed(college, admin, login):
    college.offerings.create(
        discipline=models.Discipline.objects.get(code="A3"), cohort=college.cohorts.get(period=1)
    )
    assert "(ADM 1º A) belongs to period 3" in login(admin).get(reverse("home")).text


def test_histories_with_no_pass_are_noticed_before_a_run(college, admin, login, tables):
    client = login(admin)
    tables(college, history="Matrícula;Disciplina;Situação|S3;A1;Reprovado")
    assert "2 students are past the first period" in client.get(reverse("home")).text
    tables(college, history="Matrícula;Disciplina;Situação|S2;A1;Dispensado")
    listed = client.get(reverse("student-list"), {"history": "no-pass"}).context["table"].rows
    assert [row.record.code for row in listed] == ["S3"]


def test_earlier_periods_count_as_passed_only_once_that_is_chosen(college, set_rules, admin, login):
    assert open_to(college, "S3") == {"A1", "A2", "A3"}
    set_rules(earlier_periods_passed="on")
    assert open_to(college, "S3") == {"A3"}
    assert "look incomplete" not in login(admin).get(reverse("home")).text
    page = login(admin).get(reverse("history", args=[models.Student.objects.get(code="S3").pk]))
    assert [d.code for d in page.context["presumed"]] == ["A1", "A2"]


@pytest.mark.parametrize(
    "says_otherwise",
    [
        {"history": "Matrícula;Disciplina;Situação|S3;A1;Reprovado"},
        {"owed": "Matrícula;Disciplina|S3;A1"},
        {
            "disciplines": "Código;Nome;Curso;Período;Carga;Equivalentes|OLD;Antiga;ADM;1;2;A1",
            "history": "Matrícula;Disciplina;Situação|S3;OLD;Reprovado",
        },
    ],
    ids=["failed", "listed as owed", "failed under another code"],
)
def test_what_the_record_shows_as_owed_stays_owed(says_otherwise, college, set_rules, tables):
    set_rules(earlier_periods_passed="on")
    tables(college, **says_otherwise)
    assert open_to(college, "S3") == {"A1", "A3"}


def test_a_presumed_pass_meets_a_prerequisite(college, set_rules, tables):
    tables(college, disciplines="Código;Pré-requisitos|A3;A2")
    set_rules(earlier_periods_passed="on")
    assert open_to(college, "S3") == {"A3"}
