"""Drafts with teams, chosen rooms, blocks, parts and classes that take no slot."""

import pytest
from django.urls import reverse

from courses import models
from courses.errors import RefusedError
from courses.importing.problem_file import import_problem
from courses.problem.stored_placements import pack_placements
from courses.problem.term_data import term_data
from courses.runs import starting
from courses.runs.job import AttemptRunner
from courses.versions import publishing, storing
from courses.versions.comparing import Comparison
from courses.versions.publishing_checks import Publication
from courses.versions.violations import violations_of
from solver import Settings
from tests.support.editing import hints, send, stored
from tests.support.nursing import MONDAY, THURSDAY, WEDNESDAY, nursing_draft, nursing_problem
from tests.support.problems import discipline, placed, problem, professor, student


@pytest.fixture
def term(admin):
    return import_problem(nursing_problem(), "2027-1")


@pytest.fixture
def draft(term):
    return nursing_draft(term)


@pytest.fixture
def client(admin, login):
    return login(admin)


def row(version, key):
    return version.classes.get(uid=term_data(version.term).offerings[key].uid)


def change_room(client, draft, key, name):
    room = models.Room.objects.get(name=name).pk
    return send(client, draft, action="room", uid=row(draft, key).uid, room=room).text


def panel(client, draft, key):
    item = row(draft, key)
    asked = {"uid": item.uid, "edition": draft.edition}
    asked["first"] = item.lessons[0].start if item.lessons else ""
    return client.get(reverse("hints", args=[draft.pk]), asked).json()["panel"]


def run_of(term, settings, **fields):
    """A run as `start_run` would queue it."""
    run = term.runs.create(settings=vars(settings) | {"paper": vars(settings.paper)}, **fields)
    return run, run.attempts.create(seed=0)


def test_a_smaller_room_costs_what_the_panel_said_and_undo_gives_the_seats_back(draft, client):
    before = stored(draft)
    assert "Lab 3 · 1 seat · 1 student loses their seat · −4 h" in panel(client, draft, "LAB")
    assert "Lab 2" not in panel(client, draft, "LAB")
    assert "Done: −4" in change_room(client, draft, "LAB", "Lab 3")
    assert (row(draft, "LAB").room, row(draft, "LAB").seats) == ("Lab 3", 1)
    send(client, draft, action="undo")
    assert stored(draft) == before


def test_a_room_that_is_taken_or_of_another_type_is_refused(draft, client):
    assert "Room Lab 2 would hold" in change_room(client, draft, "LAB", "Lab 2")
    assert "cannot be in room Sala 2" in change_room(client, draft, "LAB", "Sala 2")


def test_changing_a_named_room_changes_the_offering_and_can_be_undone(term, draft, client):
    assert "holds for the whole term" in change_room(client, draft, "SEM", "Sala 2")
    assert (term_data(term).problem.offerings["SEM"].room, draft.hours) == ("Sala 2", 52)
    send(client, draft, action="undo")
    assert (row(draft, "SEM").room, draft.hours) == ("Sala 1", 56)
    send(client, draft, action="redo")
    assert row(draft, "SEM").room == "Sala 2"


def test_a_named_room_that_is_taken_is_refused_and_nothing_is_written(term, client):
    draft = nursing_draft(term, BIO=([(WEDNESDAY, 2)], "T", "Lab 1"))
    assert "Room Lab 1 would hold" in change_room(client, draft, "NEW", "Lab 1")
    assert term_data(term).problem.offerings["NEW"].room == "Sala 1"
    assert not draft.edits.exists()


def test_a_hint_takes_another_room_and_says_so(draft, client):
    lesson, found = hints(client, draft, row(draft, "LAB"))
    (hint,) = [hint for hint in found if hint["target"] == THURSDAY]
    assert (hint["way"], hint["room"], hint["gain"]) == ("free", "Lab 2", 0)
    page = send(client, draft, action="move", target=THURSDAY, **lesson).text
    assert hint["notes"][0] in page
    assert row(draft, "LAB").room == "Lab 2"


def test_the_second_professor_and_that_of_a_class_with_no_slot_can_be_changed(draft, client):
    assert 'value="T"' in panel(client, draft, "EAD")
    send(client, draft, action="assign", uid=row(draft, "EAD").uid, professor="T")
    send(client, draft, action="assign", uid=row(draft, "SEM").uid, professor="T", place=1)
    timetable = stored(draft)[0]
    assert (timetable["EAD"].professors, timetable["SEM"].professors) == (("T",), ("P", "T"))


def test_a_team_that_lost_a_professor_is_flagged_and_can_be_filled(term, draft, client):
    models.Professor.objects.get(code="Q").delete()
    assert any("Semiologia" in text for _uids, text in violations_of(draft))
    send(client, draft, action="assign", uid=row(draft, "SEM").uid, professor="T", place=1)
    assert row(draft, "SEM").professor_label == "Docente P, Docente T"


def test_pins_cover_the_team_and_the_chosen_room_and_keep_the_proof(term, draft, client):
    uids, before = " ".join(draft.classes.values_list("uid", flat=True)), term_data(term)
    send(client, draft, action="pin", uid=uids)
    offerings = term_data(term).problem.offerings
    assert (offerings["SEM"].pinned_professors, offerings["LAB"].room) == ({"P", "Q"}, "Lab 1")
    assert term_data(term).premises.imply(before.premises)
    send(client, draft, action="unpin", uid=uids)
    assert term_data(term).problem == before.problem
    assert violations_of(draft) == []


def test_a_draft_keeps_its_room_through_a_change_of_name(term, draft):
    room = models.Room.objects.get(name="Lab 2")
    room.name = "Laboratório novo"
    room.save()
    assert stored(draft)[0]["LAB-B"].room == "Laboratório novo"


def test_a_block_stays_one_lesson_when_the_week_changes(term, draft):
    term.week.days = 5
    term.week.save()
    assert stored(draft)[0]["SEM"].lessons == ((4, 4),)


def test_a_comparison_counts_a_block_once_and_reports_rooms_and_teams(term, draft):
    other = nursing_draft(
        term,
        SEM=([(THURSDAY, 4)], "QP", None),
        EAD=([], "T", None),
        BIO=([(THURSDAY, 2)], "R", "Lab 2"),
    )
    comparison = Comparison(draft, other)
    assert (comparison.moved_lessons, comparison.team_changes, comparison.room_changes) == (1, 1, 1)


def publish_course(draft, code, admin):
    courses = [models.Course.objects.get(code=code).pk]
    try:
        return publishing.publish(draft, draft.edition, courses, admin)
    except RefusedError:
        return " ".join(Publication(draft, courses).obstacles)


@pytest.mark.parametrize("named_since", [None, "Lab 3"])
def test_a_room_that_another_course_has_published_stops_a_publication(term, admin, named_since):
    publish_course(nursing_draft(term), "ENF", admin)
    offering = term.offerings.get(subgroup="A")
    offering.room = models.Room.objects.filter(name=named_since).first()
    offering.save()
    rival = nursing_draft(
        term, LAB=([(MONDAY + 2, 2)], "P", "Lab 3"), BIO=([(MONDAY + 2, 2)], "R", "Lab 1")
    )
    assert "Lab 1 receberia" in publish_course(rival, "FAR", admin)


def test_a_crashed_runs_checkpoint_keeps_rooms_teams_and_blocks(term, draft):
    timetable = stored(draft)[0]
    run, attempt = run_of(term, Settings())
    attempt.checkpoint = pack_placements(term_data(term), timetable, timetable)
    AttemptRunner(attempt).salvage()
    run.refresh_from_db()
    assert stored(run.version)[0] == timetable


@pytest.mark.django_db(transaction=True)
def test_a_run_for_one_course_leaves_the_others_teams_and_rooms(term):
    base = nursing_draft(term, LAB=([(MONDAY + 2, 2)], "P", "Lab 3"))
    run, attempt = run_of(term, Settings(steps=2000, threads=1), base=base)
    run.courses.set(models.Course.objects.filter(code="FAR"))
    AttemptRunner.run(attempt.pk)
    run.refresh_from_db()
    assert {change.item.code for change in Comparison(base, run.version).classes} <= {"BIO"}


def test_the_form_declines_the_papers_engine_and_names_the_rules(term, client):
    assert "subgroups (subturma)" in client.post(reverse("generate"), {"engine": "paper"}).text
    assert starting.active_run(term) is None


@pytest.mark.django_db(transaction=True)
def test_a_queued_run_of_the_papers_engine_fails_with_its_reason(term, client):
    AttemptRunner.run(run_of(term, Settings(engine="paper"))[1].pk)
    assert "subgroups (subturma)" in client.get(reverse("home")).text


def choose(client, draft, action, key):
    person = models.Student.objects.get(code="S0")
    send(client, draft, "change-grade", person.pk, action=action, target=row(draft, key).uid)
    return set(stored(draft)[1]["S0"])


def test_a_student_is_moved_from_one_half_to_the_other_by_a_lock(term, client):
    models.Room.objects.filter(type="lab").update(capacity=3)
    term.save()
    draft = nursing_draft(term)
    assert choose(client, draft, "lock", "LAB") >= {"ANA", "LAB"}
    assert choose(client, draft, "lock", "LAB-B") & {"ANA", "LAB", "LAB-B"} == {"ANA", "LAB-B"}


def test_a_student_who_changes_subgroup_changes_in_every_locked_discipline(admin, client):
    turns = {"X": ("X", "A", 0b11), "XB": ("X", "B", 0b1100)}
    turns |= {"Y": ("Y", "A", 0b1100), "YB": ("Y", "B", 0b11)}
    halves = [
        discipline(key, subturma=half) | ({} if key == code else {"disciplina": code})
        for key, (code, half, _slots) in turns.items()
    ]
    teachers = [professor(code, code) for code in "XY"]
    college = problem(halves, teachers, [student("S0", "XY", fixas=["X", "Y"])])
    data = term_data(import_problem(college, "T"))
    timetable = placed(data.problem, **{key: (code, at) for key, (code, _, at) in turns.items()})
    draft = storing.save_version(data, timetable, {"S0": ("X", "Y")}, origin="generated")
    assert choose(client, draft, "regroup", "XB") == {"XB", "YB"}


def test_removing_a_whole_takes_its_locked_part_along(term, draft, client):
    choose(client, draft, "lock", "LAB")
    assert choose(client, draft, "remove", "ANA") == {"SEM", "EAD", "NEW"}
    assert term.choices.get().kind == "removed"


def test_removing_a_replacement_removes_what_it_was_taken_for(term, draft, client):
    assert "NEW" not in choose(client, draft, "remove", "NEW")
    assert [choice.discipline.code for choice in term.choices.all()] == ["OLD1", "OLD2"]


def test_waiving_an_old_discipline_opens_its_replacement(term, client):
    new = models.Discipline.objects.get(code="NEW")
    new.prerequisites.add(models.Discipline.objects.get(code="BIO"))
    draft, person = nursing_draft(term), models.Student.objects.get(code="S0")
    send(client, draft, "change-grade", person.pk, action="waive", target="OLD1", reason="Ata 3")
    assert [code for code, grade in stored(draft)[1].items() if "NEW" in grade] == ["S0"]
