"""Classes that meet in half of the weeks, through the pages and the files."""

import pytest
from django.urls import reverse

from courses import models
from courses.exporting.solution_file import solution_of
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import create_term
from courses.versions.comparing import Comparison
from courses.versions.teaching_hours import workloads
from tests.support.dated import MON, WED, draft_with, uid


def halves_in(version):
    return {item.name: (item.regime, item.half, item.hours) for item in version.classes.all()}


@pytest.fixture
def edit(dated, admin, login):
    client = login(admin)

    def edit(draft, action, code="O", **more):
        draft.refresh_from_db()
        asked = {"action": action, "edition": draft.edition, "uid": uid(code)} | more
        return client.post(reverse("edit-grid", args=[draft.pk]), asked, follow=True).text

    return edit


def test_hours_are_not_doubled_and_taking_turns_is_no_clash(dated):
    version = dated.versions.first()
    (theirs,) = (one for one in workloads(version) if one.teacher.code == "P3")
    assert (theirs.hours, theirs.hours_on(0), theirs.faults) == (3, 2, [])
    assert version.teaching_hours == solution_of(version)["teaching_hours"] == 7


def test_a_hint_says_that_it_changes_the_half_and_the_move_does(dated, admin, login, edit):
    draft = draft_with(dated, E=("P3", WED, 1))
    asked = {"edition": 0, "uid": uid("O"), "first": MON}
    hints = login(admin).get(reverse("hints", args=[draft.pk]), asked).json()["hints"]
    (hint,) = (one for one in hints if one["target"] == WED)
    assert (hint["way"], hint["room"]) == ("free", "even weeks")
    assert "changes its weeks: even weeks" in edit(draft, "move", first=MON, target=WED)
    assert halves_in(draft)["Oratória"] == ("quinzenal", 2, 1)


def test_the_panel_trades_two_halves_and_undo_trades_them_back(dated, edit):
    draft = draft_with(dated)
    before = halves_in(draft)
    edit(draft, "half", half=2)
    assert [halves_in(draft)[name][1] for name in ("Oratória", "Ética")] == [2, 1]
    assert Comparison(dated.versions.published().get(), draft).moved_lessons == 2
    edit(draft, "undo")
    assert halves_in(draft) == before


def test_pinning_a_time_pins_the_half(dated, edit):
    draft = draft_with(dated)
    edit(draft, "pin", first=MON, what="time")
    assert "is pinned" in edit(draft, "half", half=2)
    edit(draft, "unpin", first=MON, what="time")
    assert dated.offerings.get(uid=uid("O")).pinned_half is None


def test_an_offerings_lessons_must_fill_twice_its_hours(dated, admin, login, submit):
    url = reverse("offering-edit", args=[dated.offerings.get(uid=uid("O")).pk])
    assert "so it fills 2 slots" in submit(login(admin), url, lessons="1").text
    assert submit(login(admin), url, lessons="1+1").status_code == 302


def test_a_class_with_a_regime_has_its_disciplines_lessons_twice(dated):
    oratory = models.Discipline.objects.get(code="O")
    oratory.lessons = [1]
    oratory.save()
    assert term_data(dated).problem.offerings["O"].lessons == (1, 1)


@pytest.mark.parametrize("asked", [{}, {"by": "cohort", "key": "ADM 1º A"}], ids=["all", "one"])
def test_an_exported_timetable_is_imported_with_its_halves(dated, admin, login, upload, asked):
    version = dated.versions.first()
    content = login(admin).get(reverse("excel", args=[version.pk]), asked).content
    assert upload(dated, content, "quadro.xlsx")["faults"] == []
    imported = halves_in(dated.versions.get(origin="imported"))
    assert imported.items() <= halves_in(version).items()
    assert imported["Ética"] == ("quinzenal", 2, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Turma;Disciplina;Professor;Dia;Horário;Periodicidade\n"
        "ADM 1º A;Ética;Ana Lima;Segunda;19:00-20:40;semanas ímpares\n"
        "ADM 1º A;Oratória;Rui Melo;Segunda;19:00-20:40;quinzenal\n"
        "ADM 1º A;Custos;Ana Lima;Terça;19:00-20:40;\n",
        "ADM 1º A;;;\nHorário;Segunda;Terça;Quarta\n"
        '19:00-20:40;"Ética (semanas ímpares)\nProf. Ana Lima\n'
        'Oratória\nProf. Rui Melo\nquinzenal";'
        '"Custos\nProf. Ana Lima";\n',
    ],
    ids=["list", "grid"],
)
def test_a_colleges_own_timetable_may_say_which_weeks(upload, text):
    create_term(term := models.Term(name="2027-1"))
    assert upload(term, text.encode())["faults"] == []
    assert halves_in(term.versions.get()) == {
        "Ética": ("quinzenal", 1, 1),
        "Oratória": ("quinzenal", 2, 1),
        "Custos": ("", None, 2),
    }


def test_imported_classes_that_take_turns_are_given_one_room(dated, upload):
    for name, seats in (("Lab 1", 20), ("Lab 2", 10)):
        models.Room.objects.create(name=name, type="lab", capacity=seats)
    for offering in dated.offerings.filter(discipline__code__in="OEL"):
        offering.room_type = "lab"
        offering.save()
    text = (
        "Turma;Disciplina;Professor;Dia;Horário;Periodicidade\n"
        "ADM 1º A;Oratória;Docente P3;Segunda;19:00-20:40;semanas ímpares\n"
        "ADM 1º A;Ética;Docente P3;Segunda;19:00-20:40;semanas pares\n"
        "DIR 1º B;Lógica;Docente P2;Segunda;19:00-20:40;\n"
    )
    assert upload(models.Term.objects.get(), text.encode())["faults"] == []
    rooms = dict(dated.versions.get(origin="imported").classes.values_list("code", "room"))
    assert rooms["O"] == rooms["E"] != rooms["L"]
