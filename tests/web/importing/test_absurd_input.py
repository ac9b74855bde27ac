"""Text that is very long or repeats itself, numbers of many digits, and years that cannot be.

Nothing is timed. The repetitive texts are of a size that a careless pattern would never finish.
"""

from datetime import date

import pytest
from django.urls import reverse
from django.utils import translation

from courses import models
from courses.api.tokens import issue_token
from courses.db.revisions_and_locks import data_changed
from courses.errors import RefusedError
from courses.importing.doubts.near_names import near_names
from courses.importing.phrases.requisites import requisites
from courses.importing.reading import read_sheets
from courses.importing.records.headings import facts_in_name
from courses.importing.records.known import Known
from courses.importing.timetables.layouts.times import times_in
from tests.support.dated import account, uid
from tests.support.spreadsheets import delimited, xlsx

TOO_LONG = "The text is longer than 4000 characters."
DIGITS = "7" * 5000
DISCIPLINES = ["Código", "Disciplina", "Curso", "Período", "Créditos"]
NEW = ["N1", "Nova", "ADM", "1", "4"]
LESSONS = ["Turma", "Disciplina", "Professor", "Dia", "Horário"]
GRID = [["ADM 2º A"], ["Horário", "Segunda", "Terça", "Quarta"], ["19:00-20:40", "Custos", "Ética"]]


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


LONG_CELLS = {
    "availability": (
        [["Docente", "Disponibilidade"], ["Eva Luz", "1, " * 10_000]],
        [2, "B (Disponibilidade)"],
    ),
    "prerequisites": (
        [[*DISCIPLINES, "Pré-requisitos"], [*NEW, "a " * 15_000]],
        [2, "F (Pré-requisitos)"],
    ),
    "hours to pass first": (
        [[*DISCIPLINES, "Pré-requisitos"], [*NEW, f"{DIGITS} horas"]],
        [2, "F (Pré-requisitos)"],
    ),
    "a list's group": ([LESSONS, [DIGITS, "Custos", "Eva Luz", "seg", "19:00"]], [2, "A"]),
    "a grid's lesson": ([*GRID, ["21:00-22:40", "Custos", "Ética" + ", A" * 10_000]], [4, "C"]),
}


@pytest.mark.parametrize("case", LONG_CELLS)
def test_a_cell_that_is_too_long_to_interpret_is_refused_with_its_place(case, term, upload):
    rows, place = LONG_CELLS[case]
    assert [fault[1:] for fault in upload(term, xlsx(rows))["faults"]] == [[*place, TOO_LONG]]


def test_a_long_cell_in_a_column_that_is_not_used_is_no_fault(term, upload):
    assert upload(term, xlsx([[*DISCIPLINES, "Ementa"], [*NEW, "Teoria. " * 4000]]))["applied"]


def test_a_cell_beyond_what_a_csv_may_hold_is_not_blamed_on_quotes_alone():
    with pytest.raises(RefusedError, match="Row 2: a cell is longer than 131072 characters"):
        read_sheets("a.csv", b"a;b\n1;" + b"x" * 200_000)


def test_short_texts_that_repeat_themselves_are_read_at_once():
    assert times_in("1  " * 60 + "?") == []
    assert facts_in_name("Matriz " + "_" * 200, Known(None)) == {}
    assert near_names("b" * 30 + "c", {"X": "b" * 90}).candidates == []


def test_digits_beyond_any_amount_are_a_name_that_is_not_known():
    written = f"{DIGITS} horas"
    assert requisites(written, lambda text: None).all_of == (written,)


def test_a_line_of_many_parts_in_a_grid_is_a_name_that_is_too_long(term, upload):
    rows = [*GRID, ["21:00-22:40", "Custos", "Ética" + ", A" * 1200]]
    assert "longer than" in upload(term, xlsx(rows))["faults"][0][3]


def test_a_search_for_an_endless_word_finds_nothing(term, admin, login):
    page = login(admin).get(reverse("course-list"), {"q": "a" * 60_000})
    assert len(page.context["table"].rows) == 0


def test_a_row_number_that_no_column_holds_is_not_a_choice(cast, login, submit):
    client = login(cast.admin)
    page = submit(client, reverse("course-add"), code="X", name="X", coordinators="9" * 19)
    assert list(page.context["form"].errors) == ["coordinators"]


ABSURD_TERMS = [(date(1, 1, 1), date(1, 6, 1)), (date(9999, 8, 1), date(9999, 12, 31))]


@pytest.mark.parametrize(("starts", "ends"), ABSURD_TERMS)
def test_an_absurd_year_is_refused_at_every_door(starts, ends, term, admin, login, submit, upload):
    client, cause = login(admin), f"The year must be from 1970 to 2100, not {starts.year}."
    dates = {"starts": starts, "ends": ends, "availability_deadline": starts}
    page = submit(client, reverse("term-edit", args=[term.pk]), **dates)
    assert page.context["form"].errors == {name: [cause] for name in dates}
    page = submit(client, reverse("holiday-add"), day=starts)
    assert page.context["form"].errors == {"day": [cause]}
    for table, header in (("term", "Início do 2º bimestre"), ("holidays", "Data")):
        report = upload(term, delimited([[header], [starts]]), sheets={"0": {"table": table}})
        assert report["faults"] == [["file", 2, f"A ({header})", cause]]


@pytest.mark.parametrize(("starts", "ends"), ABSURD_TERMS)
def test_a_term_that_was_stored_with_an_absurd_year_opens_and_can_be_corrected(
    starts, ends, dated, admin, login, submit
):
    models.Term.objects.update(starts=starts, ends=ends, availability_deadline=ends)
    data_changed()
    client = login(admin)
    for name in ("home", "term-weeks", "lessons-given", "week-by-dates", "export-data"):
        assert client.get(reverse(name), {"date": ends}).status_code == 200, name
    assert "cannot be right" in client.get(reverse("week-by-dates")).text
    assert client.get(reverse("class-dates", args=[uid("C")])).status_code == 404
    for person in ("S", "P1"):
        assert login(account(person)).get(reverse("my-week"), {"date": ends}).status_code == 200
        assert client.get(reverse("feed", args=[person])).status_code == 200
    headers = {"Authorization": f"Bearer {issue_token(admin, 'test')}"}
    assert client.get(f"/api/v1/terms/{dated.pk}/weeks", headers=headers).json() == []
    assert submit(client, reverse("grade-rules")).status_code == 302

    dates = {"starts": "2027-03-01", "ends": "2027-04-24", "availability_deadline": ""}
    assert submit(client, reverse("term-edit", args=[dated.pk]), **dates).status_code == 302
    assert len(client.get(reverse("term-weeks")).context["weeks"]) == 8
