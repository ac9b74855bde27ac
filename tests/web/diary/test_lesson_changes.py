"""Make-ups, substitutes and cancellations: what each may touch, and what it counts for."""

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import translation

from courses import models
from courses.accounts.permissions import Access
from courses.dates.timeline import timeline_of
from courses.db.revisions_and_locks import data_changed
from courses.diary.conflicts import conflicts_of
from courses.diary.hours_given import hours_given
from courses.diary.lesson_changes import changing, lesson_at
from courses.diary.make_up_dates import MakeUps
from courses.diary.required_hours_and_shortfall import tallies
from courses.diary.substitutes import substitutes_for
from courses.errors import RefusedError
from courses.records.terms_and_weeks import create_term
from tests.support.dated import THU, WED, day, publish, uid


@pytest.fixture(autouse=True)
def _english(_default_language):
    with translation.override("en"):
        yield


class Coordinator:
    """Changes the lessons of the college in `dated`, each named by its class's code and its day."""

    def __init__(self, term, user):
        self.term, self.access = term, Access(user)

    def cancel(self, code, on, start="19:00", note=""):
        with changing(self.term, uid(code), self.access) as diary:
            diary.cancel(day(on), start, note)

    def substitute(self, code, on, professor, start="19:00", replaced="", note=""):
        with changing(self.term, uid(code), self.access) as diary:
            diary.name_substitute(day(on), start, replaced, professor, note)

    def make_up(self, code, on, start="19:00", note=""):
        with changing(self.term, uid(code), self.access) as diary:
            diary.add_make_up(day(on), start, 2, note)

    def take_back(self, code, change):
        with changing(self.term, uid(code), self.access) as diary:
            diary.take_back(change.pk)


@pytest.fixture
def diary(dated, admin):
    return Coordinator(dated, admin)


def timeline():
    return timeline_of(models.Term.objects.get())


def lesson(code, on, start="19:00"):
    return lesson_at(timeline(), uid(code), day(on), start)


def stored():
    changes = models.LessonChange.objects.order_by("pk")
    return [f"{one.kind} {one.day.day}/{one.day.month} {one.start}" for one in changes]


def weigh(code, on, start="19:00"):
    make_ups = MakeUps(timeline(), uid(code))
    return make_ups.weigh(make_ups.time_at(day(on), start, 2))


def proposed(code, since=None):
    found = MakeUps(timeline(), uid(code)).proposals(2, since and day(since))
    return [f"{one.time.day.day}/{one.time.day.month} {one.time.start}" for one in found]


def close(rows, slots):
    rows.update(closed_slots=slots)
    data_changed()


def test_a_coordinator_changes_only_their_own_courses_lessons(dated, diary):
    user = models.User.objects.create_user("law", role="coordinator")
    user.courses.set(models.Course.objects.filter(code="DIR"))
    law = Coordinator(dated, user)
    diary.cancel("C", "18/3")
    with pytest.raises(PermissionDenied):
        law.cancel("C", "11/3")
    with pytest.raises(RefusedError):
        law.take_back("L", dated.lesson_changes.get())
    law.cancel("L", "12/3", note="Congresso")
    changes = dated.lesson_changes.order_by("pk").values_list("author__username", "note")
    assert list(changes) == [("admin", ""), ("law", "Congresso")]


def test_only_a_lesson_that_is_held_is_cancelled_or_given_to_a_substitute(diary):
    diary.cancel("C", "18/3")
    for on, start in (("18/3", "19:00"), ("25/3", "19:00"), ("17/3", "19:00"), ("11/3", "21:00")):
        with pytest.raises(RefusedError, match="no longer has a lesson"):
            diary.cancel("C", on, start)
    with pytest.raises(RefusedError, match="no longer has a lesson"):
        diary.substitute("C", "18/3", "P2")


def test_a_make_up_is_not_cancelled_and_a_cancelled_lesson_is_not_made_up_in_place(diary):
    diary.make_up("C", "17/3")
    diary.cancel("C", "18/3")
    with pytest.raises(RefusedError, match="take it back"):
        diary.cancel("C", "17/3")
    with pytest.raises(RefusedError, match="Take the cancellation back"):
        diary.make_up("C", "18/3")


def test_taking_back_a_make_up_takes_its_substitute_along_and_nothing_else(dated, diary):
    diary.cancel("C", "11/3")
    diary.make_up("C", "17/3")
    diary.substitute("C", "17/3", "P2")
    diary.take_back("C", dated.lesson_changes.get(kind="make-up"))
    assert stored() == ["cancelled 11/3 19:00"]


def test_taking_back_a_cancellation_restores_the_substitute(diary):
    diary.substitute("C", "18/3", "P2", note="Viagem")
    diary.cancel("C", "18/3", note="Chuva")
    cancelled = lesson("C", "18/3")
    assert (cancelled.state, cancelled.note) == ("Cancelled", "Chuva; Viagem")
    diary.take_back("C", cancelled.last_change)
    restored = lesson("C", "18/3")
    assert (restored.is_held, restored.professor_label) == (True, "Docente P2")
    assert [lesson("C", on).state for on in ("11/3", "25/3")] == ["", "Holiday"]


def test_a_change_to_a_lesson_that_has_moved_is_taken_back(dated, diary):
    diary.cancel("C", "18/3")
    publish(dated, "15/3", C=("P1", WED, None))
    diary.take_back("C", dated.lesson_changes.get())
    assert stored() == []


def test_a_make_up_in_the_place_of_a_lesson_that_moved_drops_only_its_changes(dated, diary):
    diary.cancel("C", "11/3")
    diary.cancel("C", "18/3")
    diary.make_up("C", "18/3", "21:00")
    publish(dated, "15/3", C=("P1", WED, None))
    diary.make_up("C", "18/3")
    assert stored() == ["cancelled 11/3 19:00", "make-up 18/3 21:00", "make-up 18/3 19:00"]


def test_a_new_substitute_replaces_the_one_of_that_lesson_alone(dated, diary):
    diary.make_up("C", "18/3", "21:00")
    for on, start in (("11/3", "19:00"), ("18/3", "19:00"), ("18/3", "21:00")):
        diary.substitute("C", on, "P2", start)
    diary.substitute("C", "18/3", "P3", "21:00")
    lessons = timeline().between(day("11/3"), day("18/3")).of_class(uid("C"))
    assert [one.professors[0].code for one in lessons] == ["P2", "P2", "P3"]
    with pytest.raises(RefusedError):
        diary.substitute("C", "1/4", "P2", replaced="P3")


def test_a_substitute_has_only_the_dates_on_which_they_stand_in(diary):
    diary.substitute("C", "11/3", "P2")
    diary.substitute("C", "18/3", "P2")
    diary.cancel("C", "18/3")
    days = {}
    for professor in models.Professor.objects.filter(code__in=["P1", "P2"]):
        lessons = timeline().between(day("8/3"), day("19/3")).of_professor(professor.pk)
        days[professor.code] = [one.day.day for one in lessons]
    assert days == {"P1": [11, 18], "P2": [11, 12, 19]}


def test_a_substitute_in_a_team_takes_one_place_and_the_other_is_still_paid(dated, diary):
    dated.offerings.filter(discipline__code="C").update(professor_count=2)
    data_changed()
    publish(models.Term.objects.get(), "1/3", C=("P1 P2", THU, None))
    diary.substitute("C", "18/3", "P3", replaced="P2")
    assert lesson("C", "18/3").is_given_by(models.Professor.objects.get(code="P3").pk)
    models.Professor.objects.all().delete()
    paid = {row.teacher.code: row.total for row in hours_given(timeline()) if row.item.code == "C"}
    assert paid == {"P1": 14, "P2": 12, "P3": 2}


def test_a_make_up_may_be_beside_another_subgroups_class(dated):
    for code, subgroup in (("C", "1"), ("O", "2"), ("E", "1")):
        dated.offerings.filter(discipline__code=code).update(subgroup=subgroup)
    data_changed()
    publish(models.Term.objects.get(), "1/3")
    assert [bool(weigh("C", on).obstacle) for on in ("15/3", "22/3")] == [False, True]


def test_a_substitute_lapses_when_the_class_changes_hands(dated, diary):
    diary.substitute("C", "18/3", "P3")
    publish(dated, "15/3", C=("P2", THU, None))
    assert lesson("C", "18/3").substitution is None


def test_those_who_may_stand_in_are_the_hired_who_are_not_the_classs_own(diary):
    def offered():
        found = substitutes_for(timeline(), lesson("C", "18/3"))
        return [(one.teacher.label, one.is_qualified, one.limit) for one in found]

    diary.substitute("C", "18/3", "P2")
    assert offered() == [("Docente P2", True, ""), ("Docente P3", False, "")]
    models.Professor.objects.filter(code="P3").update(placeholder=True)
    data_changed()
    assert offered() == [("Docente P2", True, "")]


def test_a_professor_who_is_replaced_that_day_may_be_away(diary):
    diary.make_up("C", "17/3")
    diary.substitute("C", "18/3", "P2")
    assert weigh("C", "17/3", "21:00").limit == weigh("L", "18/3", "21:00").limit == ""
    assert "Docente P1 misses another lesson" in weigh("C", "18/3", "21:00").limit


def test_only_a_change_that_something_has_upset_is_a_conflict(dated, diary, today):
    def found():
        now = timeline()
        every = conflicts_of(now, now.periods[-1].classes.values())
        return [(one.change.day.day, one.text[:14]) for one in every]

    diary.cancel("C", "11/3")
    diary.substitute("C", "18/3", "P2")
    diary.make_up("O", "17/3")
    diary.make_up("O", "20/3")
    assert found() == []
    for holiday in ("11/3", "20/3"):
        dated.holidays.create(day=day(holiday))
    publish(dated, "15/3", H=("P3", WED, 1))
    today("17/3")
    assert found() == [(17, "Docente P3 wou"), (20, "That day is a ")]
    today("18/3")
    assert found() == [(20, "That day is a ")]


def test_the_shortfall_and_the_payroll_add_up_every_kind_of_change(dated, diary):
    for on in ("4/3", "11/3"):
        diary.cancel("C", on)
    for on in ("10/3", "17/3", "24/3", "31/3"):
        diary.make_up("C", on)
    for on in ("18/3", "31/3", "1/4"):
        diary.substitute("C", on, "P2")
    for holiday in ("24/3", "8/4"):
        dated.holidays.create(day=day(holiday))
    (tally,) = tallies(timeline(), lambda item: item.code == "C")
    assert (tally.holidays, tally.cancelled, tally.made_up) == (4, 4, 6)
    assert (tally.required, tally.held, tally.shortfall) == (16, 14, 2)
    own, other = (row for row in hours_given(timeline()) if row.item.code == "C")
    assert (own.planned, own.holidays, own.cancelled, own.given_by_another) == (16, 4, 4, 4)
    assert (own.made_up, own.by_month) == (4, {day("1/3"): 4, day("1/4"): 4})
    assert (other.planned, other.made_up, other.as_substitute, other.total) == (0, 0, 6, 6)


def test_a_class_with_more_hours_than_it_needs_is_short_of_none(diary):
    diary.make_up("L", "17/3")
    (tally,) = tallies(timeline(), lambda item: item.code == "L")
    assert (tally.held, tally.shortfall) == (18, 0)


def test_make_ups_are_proposed_from_the_day_asked_and_inside_the_term(dated):
    assert proposed("C", since="19/4") == [
        "19/4 21:00",
        "20/4 21:00",
        "21/4 19:00",
        "22/4 21:00",
        "23/4 21:00",
        "24/4 19:00",
    ]
    assert proposed("C", since="24/4") == ["24/4 19:00"]
    assert proposed("C", since="26/4") == []


def test_six_dates_are_proposed_and_a_weekday_before_a_saturday(dated):
    days = [one.split()[0] for one in proposed("C")]
    assert days == ["11/3", "12/3", "15/3", "16/3", "17/3", "18/3"]


def test_no_saturday_is_proposed_after_a_friday_holiday(dated):
    dated.holidays.create(day=day("23/4"))
    assert proposed("C", since="22/4") == ["22/4 21:00"]


def test_a_make_up_may_be_on_the_terms_first_day_and_its_last_and_must_end_by_midnight(dated):
    obstacles = [bool(weigh("L", on).obstacle) for on in ("28/2", "1/3", "24/4", "25/4")]
    assert obstacles == [True, False, False, True]
    make_ups = MakeUps(timeline(), uid("L"))
    assert make_ups.time_at(day("17/3"), "22:19", 2).end == "23:59"
    assert make_ups.time_at(day("17/3"), "22:20", 2) is None
    assert make_ups.time_at(day("17/3"), "19:00", 3).end == "21:50"  # it spans the break


def test_a_student_misses_a_make_up_that_overlaps_a_class_or_a_closed_time(dated, diary):
    starts = ("17:20", "17:21", "20:39", "20:40")
    assert [weigh("C", "19/3", start).absent for start in starts] == [0, 1, 1, 0]
    diary.cancel("L", "19/3")
    assert weigh("C", "19/3").absent == 0
    close(dated.enrolments.all(), 0b1 << WED)
    starts = ("17:20", "17:21", "19:49", "19:50")
    assert [weigh("C", "17/3", start).absent for start in starts] == [0, 2, 2, 0]
    assert weigh("L", "17/3").absent == 1
    close(dated.enrolments.all(), 0b1111 << WED)
    assert [weigh("C", on, "08:00").absent for on in ("17/3", "21/3")] == [2, 0]


def test_who_misses_a_make_up_goes_by_this_terms_availability(dated):
    create_term(other := models.Term(name="2026-2"))
    cohort = other.cohorts.create(course=models.Course.objects.get(code="ADM"), period=1)
    other.enrolments.create(
        student=models.Student.objects.get(code="S"), cohort=cohort, closed_slots=0b11 << WED
    )
    make_ups = MakeUps(timeline_of(dated), uid("C"))
    assert make_ups.weigh(make_ups.time_at(day("17/3"), "19:00", 2)).absent == 0


def test_students_who_have_the_same_week_each_count_as_absent(dated):
    models.Student.objects.get(code="S").also_owed.set(
        models.Discipline.objects.filter(code__in="CL")
    )
    data_changed()
    publish(models.Term.objects.get(), "1/3")
    assert weigh("C", "19/3").absent == 2


def test_a_make_up_whose_room_is_closed_takes_the_smallest_alike_that_holds_it(dated, diary):
    models.Room.objects.update(type="lab")
    for name, kind, seats in (
        ("Any", "lab", None),
        ("Big", "lab", 30),
        ("Exact", "lab", 2),
        ("Hall", "hall", 2),
        ("Tiny", "lab", 1),
    ):
        models.Room.objects.create(name=name, type=kind, capacity=seats)
    own = models.Room.objects.get(name="Sala 1")
    dated.room_uses.update_or_create(room=own, defaults={"closed_slots": 0b11 << WED})
    diary.make_up("C", "17/3")
    diary.make_up("C", "17/3", "21:00")
    rooms = [lesson("C", "17/3", start).room for start in ("19:00", "21:00")]
    assert rooms == ["Exact", "Sala 1"]
    assert [weigh("C", "24/3", start).room for start in ("18:30", "20:40")] == ["Exact", "Sala 1"]


def test_a_make_up_is_judged_by_the_offerings_own_times_even_after_it_is_withdrawn(dated):
    close(dated.offerings.filter(discipline__code="L"), 0b11 << WED)
    assert weigh("L", "17/3").is_outside_shift
    assert not weigh("L", "17/3", "21:00").is_outside_shift
    withdrawn = uid("C")
    dated.offerings.filter(uid=withdrawn).delete()
    make_ups = MakeUps(timeline(), withdrawn)
    assert "at once" in make_ups.weigh(make_ups.time_at(day("15/3"), "19:00", 2)).obstacle


def test_a_letter_tells_of_its_own_lesson_and_only_while_that_is_to_come(dated, diary, settings):
    def letter():
        (text,) = dated.letters.values_list("body", flat=True)
        dated.letters.all().delete()
        return text.splitlines()

    publish(dated, "1/3", L=("P2", THU + 2, None))
    diary.substitute("C", "11/3", "P3")
    diary.substitute("L", "18/3", "P3", "21:00")
    settings.SENDS_MAIL = True
    models.Professor.objects.filter(code__in=["P1", "P3"]).update(email="docente@example.edu")
    diary.cancel("C", "4/3")
    assert not dated.letters.exists()
    diary.make_up("C", "10/3", note="Prova")
    news, *rest = letter()
    assert rest == ["Custos · ADM 1º A", "10/03/2027 19:00–20:40", "Sala 1", "Prova"]
    diary.take_back("C", dated.lesson_changes.get(kind="make-up"))
    taken_back, *same = letter()
    assert (news, taken_back, same) == ("Reposição", "Alteração desfeita: Reposição", rest)
    diary.cancel("C", "18/3")
    assert len(letter()) == 3
    diary.take_back("C", dated.lesson_changes.get(kind="cancelled", day=day("18/3")))
    assert len(letter()) == 3


def test_a_letter_that_takes_a_cancellation_back_repeats_the_substitute(dated, diary, settings):
    diary.substitute("C", "18/3", "P2")
    diary.cancel("C", "18/3")
    publish(dated, "1/3", L=("P2", THU, None))
    diary.cancel("L", "18/3")
    settings.SENDS_MAIL = True
    models.Student.objects.filter(code="T").update(email="aluno@example.edu")
    diary.take_back("C", dated.lesson_changes.get(kind="cancelled", uid=uid("C")))
    assert dated.letters.get().body.endswith("Docente P2\n")


def test_a_professor_whose_code_was_changed_keeps_their_limits(dated):
    models.Professor.objects.filter(code="P1").update(code="renamed")
    close(dated.contracts.filter(professor__code="renamed"), 0b11 << WED)
    assert "Docente P1" in weigh("C", "17/3").limit


def test_a_rule_that_the_week_already_breaks_hides_no_other(dated):
    dated.contracts.filter(professor__code="P3").update(max_days=1, max_per_day=3)
    data_changed()
    assert weigh("O", "5/4", "21:00").exceeds_limits


def test_a_make_up_before_a_class_has_begun_brings_no_proposal_forward(diary):
    diary.make_up("H", "17/3")
    assert proposed("H")[0] == "30/3 21:00"


def test_a_substitute_is_not_held_to_the_classs_own_times(dated):
    close(dated.offerings.filter(discipline__code="C"), 0b11 << THU)
    assert [one.limit for one in substitutes_for(timeline(), lesson("C", "18/3"))] == ["", ""]
