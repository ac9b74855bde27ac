"""Every plain field goes everywhere. The tests walk the declarations, so a new one needs none."""

import io
import json
from dataclasses import replace
from typing import Any, NamedTuple

import pytest
from django.db.models import BooleanField, CharField, IntegerField
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

from courses import models
from courses.accounts.permissions import Access
from courses.api.tokens import issue_token
from courses.exporting.data_workbook import data_workbook
from courses.exporting.problem_file import problem_file
from courses.importing import cells
from courses.importing.columns import Column, Kind
from courses.importing.problem_file import import_problem
from courses.importing.schema import TABLES
from courses.importing.values import BadValueError
from courses.models.fields import number_range
from courses.models.plain_fields import PLAIN_FIELDS
from courses.models.times_and_breaks import Clock
from courses.problem.term_data import term_data
from courses.rollover.intakes import Intake
from courses.rollover.next_term import Answers, roll_over
from solver.files import parse_problem
from solver.model.file_keys import keyed_fields
from tests.support.spreadsheets import saved

PROFESSOR, STUDENT, DISCIPLINE = "P001", "00001", "ADM-102"


class Place(NamedTuple):
    """Where one record of a model is found, in each part of the application."""

    rows: Any
    page: str
    table: str
    api_path: str
    api_key: dict
    in_problem: Any


def place_of(model, term):
    professor = models.Professor.objects.filter(code=PROFESSOR)
    student = models.Student.objects.filter(code=STUDENT)
    discipline = models.Discipline.objects.filter(code=DISCIPLINE)
    offering = term.offerings.filter(discipline__code=DISCIPLINE)
    problem, cohort = term_data(term).problem, offering.get().cohort

    def place(screen, rows, key, in_problem):
        page = reverse(f"{screen}-edit", args=[rows.get().pk])
        return Place(rows, page, f"{screen}s", f"{screen}s", key, in_problem)

    of_professor = place("professor", professor, {"code": PROFESSOR}, problem.professors[PROFESSOR])
    of_student = place("student", student, {"code": STUDENT}, problem.students[STUDENT])
    offering_key = {"course": "ADM", "period": cohort.period, "group": cohort.group}
    offering_key["discipline"] = DISCIPLINE
    room = models.Room.objects.filter(pk=models.Room.objects.earliest("pk").pk)
    in_problem = problem.room(room.get().name)
    the_term = models.Term.objects.filter(pk=term.pk)
    return {
        models.Term: Place(the_term, reverse("grade-rules"), "term", "rules", {}, problem),
        models.Discipline: place(
            "discipline", discipline, {"code": DISCIPLINE}, problem.disciplines[DISCIPLINE]
        ),
        models.Offering: place("offering", offering, offering_key, problem.offerings[DISCIPLINE]),
        models.Room: place("room", room, {"name": room.get().name}, in_problem),
        models.Professor: of_professor,
        models.Contract: of_professor._replace(
            rows=term.contracts.filter(professor__code=PROFESSOR)
        ),
        models.Student: of_student,
        models.Enrolment: of_student._replace(rows=term.enrolments.filter(student__code=STUDENT)),
    }[model]


def stored(plain, term):
    return getattr(place_of(plain.model, term).rows.get(), plain.name)


def store(plain, term, value):
    row = place_of(plain.model, term).rows.get()
    setattr(row, plain.name, value)
    row.save()
    term.refresh_from_db()


def another_value(plain, term):
    """A legal value that is neither the stored one nor the default."""
    field = plain.model_field
    if field.choices:
        candidates = [value for value, _label in field.flatchoices]
    elif isinstance(field, BooleanField):
        candidates = [True, False]
    elif isinstance(field, IntegerField):
        least, most = number_range(field)
        candidates = range(min(least + 3, most), least - 1, -1)
    else:
        candidates = [field.to_python(plain.example or "sample")]
    usual = stored(plain, term), field.get_default()
    return next(value for value in candidates if value not in usual)


def post(client, user, term, path, body):
    headers = {"Authorization": f"Bearer {issue_token(user, 'test')}"}
    url = f"/api/v1/terms/{term.pk}/{path}"
    return client.post(url, json.dumps(body), "application/json", headers=headers)


def send(client, user, plain, term, value):
    place = place_of(plain.model, term)
    item = place.api_key | {plain.name: value}
    return post(client, user, term, place.api_path, [item] if place.api_key else item)


def sheet_and_column(book, plain, term):
    table = TABLES[place_of(plain.model, term).table]
    sheet = book[table.title]
    return sheet, 1 + [cell.value for cell in sheet[1]].index(table[plain.name].title)


def each(fields):
    return pytest.mark.parametrize("plain", fields, ids=lambda f: f"{f.model.__name__}.{f.name}")


NUMBERS = [
    plain
    for plain in PLAIN_FIELDS
    if isinstance(plain.model_field, IntegerField) and not plain.model_field.choices
]


@each(PLAIN_FIELDS)
def test_a_field_goes_through_every_door(plain, term, admin, login, submit, upload):
    """One walk for each field, since making the college takes longer than all the steps."""
    client, page = login(admin), place_of(plain.model, term).page
    if plain.name == "pinned_half":  # it counts only under a regime
        place_of(plain.model, term).rows.update(regime="quinzenal")
    before, value = stored(plain, term), another_value(plain, term)
    as_sent = plain.model_field.get_prep_value(value)

    assert submit(client, page, **{plain.name: as_sent}).status_code == 302
    assert stored(plain, term) == value, "saved by the form"
    assert client.get(page).context["form"][plain.name].value() == as_sent, "shown by the form"

    term.refresh_from_db()
    workbook = data_workbook(term, Access(admin))
    store(plain, term, before)
    without = load_workbook(io.BytesIO(workbook))
    sheet, column = sheet_and_column(without, plain, term)
    sheet.delete_cols(column)
    assert upload(term, workbook)["faults"] == []
    assert stored(plain, term) == value, "exported in a workbook, and imported"
    assert upload(term, saved(without))["faults"] == []
    assert stored(plain, term) == value, "left alone by a workbook with no such column"

    store(plain, term, before)
    assert send(client, admin, plain, term, as_sent).json()["changed"] == 1
    assert stored(plain, term) == value, "set through the API"

    term.refresh_from_db()
    entrants = Answers({course.pk: Intake(5) for course in models.Course.objects.all()})
    roll_over(term, following := models.Term(name="following"), entrants, preview=False)
    if plain.model is not models.Discipline:  # it outlives terms, and may now shut everyone out
        assert stored(plain, following) == value, "carried to the next term"

    if plain.in_solver:
        assert getattr(place_of(plain.model, term).in_problem, plain.in_solver) == value, "loaded"
        content = problem_file(term)
        store(plain, term, before)
        imported = import_problem(parse_problem(content).problem, "from the file")
        assert stored(plain, imported) == value, "exported in a problem file, and imported"


@each(NUMBERS)
def test_a_number_past_the_models_limit_is_refused_at_every_door(
    plain, term, admin, login, submit, upload
):
    client, before = login(admin), stored(plain, term)
    too_many = number_range(plain.model_field)[1] + 1

    page = submit(client, place_of(plain.model, term).page, **{plain.name: too_many})
    assert list(page.context["form"].errors) == [plain.name]

    answer = send(client, admin, plain, term, too_many)
    assert (answer.status_code, answer.json()["detail"][0]["loc"][-1]) == (422, plain.name)

    book = load_workbook(io.BytesIO(data_workbook(term, Access(admin))))
    sheet, column = sheet_and_column(book, plain, term)
    sheet.cell(2, column, too_many)
    ((in_sheet, row, header, cause),) = upload(term, saved(book))["faults"]
    assert (in_sheet, row) == (sheet.title, 2)
    assert sheet.cell(1, column).value in header
    assert str(too_many) in cause
    assert stored(plain, term) == before


def test_the_problem_file_and_the_model_allow_the_same_numbers(term):
    """Otherwise a file could be read and not stored, or exported and not read again."""
    compared = []
    for plain in NUMBERS:
        for field, key in keyed_fields(type(place_of(plain.model, term).in_problem)):
            if field.name == plain.in_solver and not key.is_period:
                assert (key.least, key.most) == number_range(plain.model_field), key.name
                compared.append(key.name)
    assert "capacidade" in compared


def test_the_openapi_page_describes_a_field_as_its_model_does(client):
    schemas = client.get("/api/v1/openapi.json").json()["components"]["schemas"]
    weight = schemas["StudentIn"]["properties"]["weight"]
    assert weight["anyOf"][0] == {"type": "integer", "minimum": 1, "maximum": 1_000_000}
    assert weight["description"].startswith("Students it stands for. More than 1")
    assert schemas["StudentIn"]["additionalProperties"] is False


@pytest.mark.parametrize("model", [models.Term, models.Discipline, models.Contract])
def test_the_api_keeps_a_coordinator_to_their_own_course(model, term, cast, client):
    plain = next(plain for plain in PLAIN_FIELDS if plain.model is model)
    before = stored(plain, term)
    own_course = models.Discipline.objects.filter(course__code="ADM")
    models.Professor.objects.get(code=PROFESSOR).qualifications.set(own_course)
    answer = send(client, cast.other, plain, term, another_value(plain, term))
    assert answer.status_code == 422
    assert send(client, cast.professor, plain, term, before).status_code == 401
    assert stored(plain, term) == before


def test_the_api_adds_a_professor_and_a_discipline_with_a_weekly_load(term, admin, client):
    discipline = {"code": "N1", "name": "Estágio", "course": "ADM", "period": 8, "load": 20}
    assert post(client, admin, term, "disciplines", [discipline]).json()["added"] == 1
    professor = {"code": "N2", "name": "Docente fictício"}
    assert post(client, admin, term, "professors", [professor]).json()["added"] == 1
    problem = term_data(term).problem
    assert problem.disciplines["N1"].load == 20
    assert problem.professors["N2"].name == "Docente fictício"


STATUS = Column("status", "A|B", Kind.CHOICE, model_field=models.Student._meta.get_field("status"))


@pytest.mark.parametrize("cell", ["graduated", "Graduated", "FORMADO"])
def test_a_choice_is_read_by_its_value_or_by_its_label_in_either_language(cell):
    assert cells.parse(STATUS, cell, Clock()) == "graduated"


def test_a_cell_that_its_models_field_refuses_is_told_why():
    text = replace(STATUS, kind=Kind.TEXT, model_field=CharField(max_length=3))
    with translation.override("en"):
        with pytest.raises(BadValueError, match="“maybe” is not one of these: Active, Suspended"):
            cells.parse(STATUS, "maybe", Clock())
        with pytest.raises(BadValueError, match="at most 3 characters"):
            cells.parse(text, "long", Clock())


def test_a_picker_renders_only_what_is_chosen(term, admin, login):
    form = login(admin).get(place_of(models.Offering, term).page).context["form"]
    chosen = form.instance.discipline
    assert str(form["discipline"]).count("<option") == 1
    assert f'<option value="{chosen.pk}" selected>{chosen}</option>' in str(form["discipline"])


def test_the_openapi_page_names_its_schema(client):
    assert '"/api/v1/openapi.json"' in client.get("/api/v1/docs").text
