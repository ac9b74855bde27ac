"""Blocks, subgroups, teams, rooms, parts and hours with no slot, on pages and in files."""

from datetime import date

import icalendar
import pytest
from django.urls import reverse

from courses import models
from courses.api.tokens import issue_token
from courses.display import wording
from courses.display.comfort_terms import comfort_to_show
from courses.display.grids import lay_out
from courses.exporting.solution_file import solution_of
from courses.importing.matching import IGNORE
from courses.importing.problem_file import import_problem
from courses.models.times_and_breaks import Clock
from solver.model import Lesson
from tests.support.editing import stored
from tests.support.nursing import nursing_draft, nursing_problem
from tests.support.problems import discipline, problem


@pytest.fixture
def version(admin, publish):
    term = import_problem(nursing_problem(), "2027-1")
    term.starts, term.ends = date(2027, 2, 1), date(2027, 2, 28)
    term.save()
    return publish(nursing_draft(term))


@pytest.fixture
def get(version, admin, login):
    return lambda page, **asked: login(admin).get(reverse(page, args=[version.pk]), asked)


@pytest.fixture
def portal(version, login):
    def portal(model, code):
        user = models.User.objects.create_user(code, role=model.__name__.lower())
        model.objects.filter(code=code).update(user=user)
        return login(user)

    return portal


def test_a_cohorts_grid_has_halves_side_by_side_a_block_and_hours_under_it(get):
    (grid,) = get("print", by="course", key="ENF").context["grids"]
    monday, tuesday = grid.days[:2]
    assert [(card.item.subgroup, card.lane) for card in monday.cards] == [
        ("", 0),
        ("A", 0),
        ("B", 1),
    ]
    assert [card.length for card in tuesday.cards] == [4]
    assert [card.code for card in grid.unscheduled] == ["NEW", "EAD"]
    assert grid.hours == 14  # one student's: only one half counts


def test_a_rooms_grid_says_when_it_is_free_or_unavailable(version, get):
    version.term.room_uses.update_or_create(
        room=models.Room.objects.get(name="Lab 1"), defaults={"closed_slots": 0b1}
    )
    (grid,) = get("print", by="room", key="Lab 1").context["grids"]
    assert [(piece.kind, piece.length) for piece in grid.days[0].pieces] == [
        ("unavailable", 1),
        ("free", 1),
        ("cards", 2),
    ]
    assert grid.note == "lab · 2 seats"


def test_a_grid_leaves_out_a_shift_that_it_does_not_use():
    times = tuple((f"{hour:02}:00", f"{hour:02}:50") for hour in range(5, 23))
    clock = Clock(7, times, frozenset({6, 12}), shift_starts=frozenset({6, 12}))
    item = models.ScheduledClass(lessons=[Lesson(0, 3), Lesson(6 * 18 + 16, 2)])
    grid = lay_out(clock, [item])
    assert [(time.n, time.starts_shift) for time in grid.bands[0].times][2:] == [
        (2, False),
        (16, True),
        (17, False),
    ]
    assert [card.row for card in grid.cards] == [1, 4]


def test_a_saturday_morning_has_its_own_times_beside_the_evenings():
    times = (("08:00", "08:50"), ("08:50", "09:40"), ("19:00", "19:50"), ("19:50", "20:40"))
    closed = sum(0b0011 << 4 * day for day in range(5)) | 0b1100 << 20
    item = models.ScheduledClass(lessons=[Lesson(2, 2), Lesson(20, 2)])
    grid = lay_out(Clock(6, times, closed_slots=closed), [item])
    assert [(band.times[0].start, len(band.days)) for band in grid.bands] == [
        ("19:00", 5),
        ("08:00", 1),
    ]
    assert [card.row for card in grid.cards] == [1, 1]


def test_excel_merges_a_block_and_gives_each_half_a_column(get, workbook):
    book = workbook(get("excel"))
    sheet = book["ENF 1º A"]
    assert {"B5:C6", "B7:B8", "C7:C8", "D5:D8"} <= set(map(str, sheet.merged_cells.ranges))
    assert sheet["C7"].value == "Anatomia: Prática\nSubgroup B · Docente Q · Lab 2"
    assert (sheet["A12"].value, sheet["B12"].value) == ("3 h", "Metodologia · Docente R")
    assert book["Lab 3"]["B5"].value == "Free"


def test_the_sheet_of_classes_is_imported_back_as_the_same_timetable(version, get, upload):
    content = get("excel", by="course", key="ENF").content
    report = upload(version.term, content, "ENF.xlsx", sheets={"0": {"table": IGNORE}})
    assert report["faults"] == []
    ours = {key: placed for key, placed in stored(version)[0].items() if key != "BIO"}
    assert stored(version.term.versions.get(origin="imported"))[0] == ours


def test_the_enrolment_list_goes_by_the_codes_that_students_owe(version, get, workbook):
    rows = list(workbook(get("enrolments")).active.values)[1:]
    assert sum(row[8] for row in rows) == version.hours == 56
    assert {(row[3], row[4], row[8], row[11]) for row in rows} == {
        ("ANA", "ANA", 2, None),
        ("ANA", "ANA", 2, "Prática"),
        ("SEM", "SEM", 4, None),
        ("EAD", "EAD", 3, None),
        ("OLD1 + OLD2", "NEW", 3, None),
    }


def test_a_student_sees_all_their_hours_and_those_with_no_slot(portal):
    page = portal(models.Student, "S0").get(reverse("my-week"))
    assert page.context["agenda"].hours == 14
    assert "Metodologia" in page.text.partition("With no set time")[2]


def test_the_second_professor_has_the_block_in_their_hours_and_calendar(portal):
    client = portal(models.Professor, "Q")
    agenda = client.get(reverse("my-week")).context["agenda"]
    assert (agenda.grid.title, agenda.hours) == ("Docente Q", 6)
    events = icalendar.Calendar.from_ical(client.get(reverse("my-calendar")).content).events
    assert {(f"{e.start:%a %H:%M}–{e.end:%H:%M}", e["location"]) for e in events} == {
        ("Mon 21:00–22:40", "Lab 2"),
        ("Tue 19:00–22:40", "Sala 1"),
    }


def test_the_solution_file_has_teams_rooms_and_all_teaching_hours(version):
    solution = solution_of(version)
    classes = {entry.pop("discipline"): entry for entry in solution["classes"]}
    assert classes["EAD"] == {"professor": "R", "slots": []}
    assert (classes["SEM"]["professors"], classes["LAB-B"]["room"]) == (["P", "Q"], "Lab 2")
    assert solution["teaching_hours"] == 22


@pytest.fixture
def api(version, admin, client):
    headers = {"Authorization": f"Bearer {issue_token(admin, 'test')}"}

    def api(path, body=None):
        url = f"/api/v1/terms/{version.term_id}/{path}"
        if body:
            return client.post(url, body, "application/json", headers=headers)
        return client.get(url, headers=headers)

    return api


def test_the_api_gives_the_new_facts(api):
    classes = {item["discipline"]: item for item in api("published/classes").json()["items"]}
    assert [one["code"] for one in classes["SEM"]["professors"]] == ["P", "Q"]
    assert [classes["LAB"][key] for key in ("part_of", "subgroup", "seats")] == ["ANA", "B", 2]
    assert [classes["EAD"][key] for key in ("meetings", "hours", "unscheduled_hours")] == [[], 3, 3]
    taken = api("published/grades").json()["items"][0]["classes"]
    assert ["OLD1", "OLD2"] in [one["disciplines"] for one in taken]


def test_the_api_declines_the_papers_engine(api):
    answer = api("runs", {"engine": "paper"})
    assert answer.status_code == 422
    assert "subturma" in answer.json()["detail"][0]["msg"]


def test_comfort_about_rooms_and_long_days_is_shown_only_where_it_can_matter():
    plain = set(comfort_to_show(problem([discipline("A")])))
    with_rooms = set(comfort_to_show(nursing_problem()))
    assert with_rooms - plain == {"room_changes", "oversized_rooms"}
    assert set(wording.COMFORT_LABELS) - with_rooms == {"long_waits"}
