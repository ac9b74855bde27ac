"""Undoing an accepted plan puts everything back, or refuses and says what is in the way."""

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils import translation

from courses import models
from courses.accounts.permissions import Access
from courses.errors import RefusedError
from courses.planning.acceptance.accepting import accept
from courses.planning.acceptance.undoing import undo
from courses.records.terms_and_weeks import create_term, set_clock
from courses.rollover.next_term import Answers, roll_over
from tests.support.planning import candidates, college, coordinator_of, offerings
from tests.support.problems import table

pytestmark = pytest.mark.django_db(transaction=True)

MORNING = ("08:00", "08:50"), ("08:50", "09:40")
CLOSED_AND_PINNED = {
    "ETICA": {"disponibilidade": table(0, 1, 2, 3, 4, 5), "horariosFixos": [[0, 2], [0, 3]]},
    "PORT-A": {"disponibilidade": table(2, 3, 4, 5, 6, 7)},
}
RELEASED_KEYS = "originals withdrawn budget offerings cohorts placeholders qualifications"


@pytest.fixture
def accepted(planned, admin):
    """Accepts a plan that opens calculus, merges the two Portuguese classes and closes ethics."""

    def accepted(term, **options):
        point = planned(term, budget=8, **options)
        assert set(point.decisions.values_list("kind", flat=True)) == {"special", "merge", "close"}
        return accept(point, Access(admin))

    return accepted


@pytest.fixture
def refusal(admin):
    """Gives the words with which an undo is refused, once it has seen that nothing changed."""

    def refusal(acceptance):
        term = acceptance.plan.term
        before = state(term)
        with pytest.raises(RefusedError) as refused, translation.override("en"):
            undo(acceptance.plan, Access(admin))
        assert state(term) == before
        return str(refused.value)

    return refusal


def state(term):
    tables = models.Term, models.Professor, models.Contract, models.Cohort, models.GradeChoice
    tables += models.Version, models.Acceptance, models.Professor.qualifications.through
    return offerings(term), [list(model.objects.order_by("pk").values()) for model in tables]


def offering(code):
    return models.Offering.objects.get(discipline__code=code)


def edit(row, **values):
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def vacancy():
    return models.Professor.objects.get(placeholder=True)


def set_times(term, times):
    term.refresh_from_db()
    set_clock(term, term.clock.changed_to(term.clock.days, times, {}, {}))


def lock(code):
    row, late = offering(code), models.Student.objects.get(code="late")
    row.term.choices.create(student=late, kind="locked", offering=row, discipline=row.discipline)


def as_released(acceptance):
    """Its journal, as the release that first had plans wrote it."""
    journal = {key: acceptance.journal[key] for key in RELEASED_KEYS.split()}
    edit(acceptance, journal=journal | {"last_offering": 5})


def test_undoing_puts_everything_back_and_the_plan_can_be_accepted_again(planned, admin):
    term = college({"ETICA": {"horariosFixos": [[1, 2], [1, 3]], "professorFixo": "PETICA"}})
    create_term(models.Term(name="another"))
    point = planned(term, budget=8)
    before = state(term)
    accept(point, Access(admin))
    assert (undo(point.plan, Access(admin)), state(term)) == ([], before)
    assert not point.decisions.filter(accepted=True).exists()
    assert accept(point, Access(admin)).version.hours == point.hours


def test_undoing_keeps_what_else_has_changed_since(accepted, admin):
    term = college()
    before, plan = offerings(term), accepted(term).plan
    term.enrolments.filter(student__code="loner").get().delete()
    undo(plan, Access(admin))
    assert (offerings(term), term.enrolments.filter(student__code="loner").count()) == (before, 0)
    assert models.Plan.objects.get().is_out_of_date


def test_closed_and_pinned_slots_come_back_at_their_times_in_a_longer_week(accepted, admin):
    term = college(CLOSED_AND_PINNED)

    def times():
        slots = term.offerings.values_list("closed_slots", "pinned_slots")
        return [list(map(term.clock.describe, pair)) for pair in slots]

    before, plan = times(), accepted(term).plan
    set_times(term, (*MORNING, *term.clock.times))
    undo(plan, Access(admin))
    assert times() == before


def test_undoing_is_refused_if_nobody_can_tell_which_time_became_which(accepted, refusal):
    term = college(CLOSED_AND_PINNED)
    acceptance = accepted(term)
    set_times(term, (*term.clock.times[:3], ("21:55", "22:45")))
    set_times(term, (*MORNING, *term.clock.times))
    assert "the week's times have changed" in refusal(acceptance)


def offer(code, cohort, term):
    discipline = models.Discipline.objects.get(code=code)
    return term.offerings.create(discipline=discipline, cohort=cohort)


def cohort(course, group="A", period=2):
    return models.Cohort.objects.get(course__code=course, period=period, group=group)


def special_cohort():
    return cohort("ADM", "ESP", period=1)


JOINT, SPECIAL = "Disciplina PORT-A · ADM 2º A", "Disciplina CALC · ADM 1º ESP"
LATER_WORK = {
    "seats of the joint class": (
        lambda term: edit(offering("PORT-A"), capacity=30),
        f"{JOINT} has been changed",
    ),
    "a pin of the new class": (
        lambda term: edit(offering("CALC"), pinned_slots=3),
        f"{SPECIAL} has been changed",
    ),
    "a further guest": (
        lambda term: offering("PORT-A").joint_cohorts.add(cohort("ADM", period=3)),
        f"{JOINT} has been changed",
    ),
    "the joint class deleted": (
        lambda term: offering("PORT-A").delete(),
        f"{JOINT} has been deleted",
    ),
    "a lock in the new class": (lambda term: lock("CALC"), f"{SPECIAL} has been locked"),
    "a lock in the joint class": (lambda term: lock("PORT-A"), f"{JOINT} has been locked"),
    "offered again": (
        lambda term: offer("PORT-D", cohort("DIR"), term),
        "Disciplina PORT-D · DIR 2º A has been offered again",
    ),
    "offered again, as a guest": (
        lambda term: offer("ETICA", cohort("DIR"), term).joint_cohorts.add(cohort("ADM", period=1)),
        "Disciplina ETICA · DIR 2º A has been offered again",
    ),
    "a room for the new cohort": (
        lambda term: edit(special_cohort(), home_room=models.Room.objects.create(name="12")),
        "ADM 1º ESP has been changed",
    ),
    "a class for the new cohort": (
        lambda term: offer("DIR2", special_cohort(), term),
        "Disciplina DIR2 · ADM 1º ESP now depends on it",
    ),
    "a student in the new cohort": (
        lambda term: edit(term.enrolments.first(), cohort=special_cohort()),
        "a student's enrolment now depends on it",
    ),
    "the vacancy filled": (
        lambda term: edit(vacancy(), name="Ana Lima", placeholder=False),
        "Ana Lima",
    ),
    "the vacancy's contract": (
        lambda term: edit(vacancy().contracts.get(), hours=8),
        "· T has been changed",
    ),
    "the vacancy pinned elsewhere": (
        lambda term: edit(offering("DIR2"), pinned_professor=vacancy()),
        "Disciplina DIR2 · DIR 2º A now depends on it",
    ),
    "the next term": (
        lambda term: roll_over(term, models.Term(name="next"), Answers(), preview=False),
        "the term next now depends on it",
    ),
    "a discipline deleted": (
        lambda term: models.Discipline.objects.get(code="PORT-D").delete(),
        "Disciplina PORT-D · DIR 2º A needs has been deleted: discipline",
    ),
    "a pinned professor deleted": (
        lambda term: models.Professor.objects.get(code="PETICA").delete(),
        "Disciplina ETICA · ADM 1º A needs has been deleted: professor",
    ),
    "a room deleted": (
        lambda term: models.Room.objects.get(name="Sala 1").delete(),
        "Disciplina ETICA · ADM 1º A needs has been deleted: room",
    ),
    "a guest cohort deleted": (
        lambda term: (
            term.enrolments.filter(cohort=cohort("DIR")).delete(),
            cohort("DIR").delete(),
        ),
        "Disciplina PORT-D · DIR 2º A needs has been deleted: cohort",
    ),
}


def test_undoing_is_refused_with_its_cause_where_later_work_would_be_lost(accepted, refusal):
    term = college({"ETICA": {"professorFixo": "PETICA", "sala": "Sala 1"}})
    acceptance = accepted(term)
    for name, (work, cause) in LATER_WORK.items():
        with transaction.atomic():
            work(models.Term.objects.get())
            assert cause in refusal(acceptance), name
            transaction.set_rollback(True)


def test_a_new_class_that_was_deleted_since_is_no_obstacle(accepted, admin):
    term = college()
    before, plan = offerings(term), accepted(term).plan
    offering("CALC").delete()
    undo(plan, Access(admin))
    assert offerings(term) == before


def test_a_class_that_was_offered_twice_before_the_plan_is_no_obstacle(planned, admin):
    term = college()
    offer("ETICA", cohort("ADM", period=1), term)
    marks = dict(
        zip((one.key for one in candidates(term, "close")), ["must", "never"], strict=True)
    )
    before, point = offerings(term), planned(term, marks=marks)
    accept(point, Access(admin))
    undo(point.plan, Access(admin))
    assert offerings(term) == before


def test_a_qualification_is_not_taken_back_from_under_later_work(accepted, refusal):
    term, named = college(), models.Professor.objects.get(code="PDIR2")
    acceptance = accepted(term, professors={candidates(term, "special")[0].key: named.pk})
    named.preferred_disciplines.add(offering("CALC").discipline)
    assert f"{named} has been changed" in refusal(acceptance)
    named.preferred_disciplines.clear()
    create_term(later := models.Term(name="next"))
    later.contracts.create(professor=named)
    offer("CALC", later.cohorts.create(course=cohort("ADM").course, period=1), later)
    assert "needed for Disciplina CALC · ADM 1º A in next" in refusal(acceptance)


def test_undoing_is_refused_once_the_draft_is_published(accepted, refusal, publish):
    acceptance = accepted(college())
    publish(acceptance.version)
    assert "has been published" in refusal(acceptance)


@pytest.mark.parametrize("kind", ["open", "close"])
def test_one_published_decision_is_enough_to_refuse(planned, admin, refusal, publish, kind):
    term = college({"ETICA": {"opcional": kind == "open"}}, orcamento=8 if kind == "open" else 10)
    point = planned(term, budget=10, marks={candidates(term, kind)[0].key: "must"})
    acceptance = accept(point, Access(admin), [point.decisions.get(kind=kind).pk])
    publish(acceptance.version)
    assert "has been published" in refusal(acceptance)


def test_a_publication_from_before_the_plan_is_no_obstacle(accepted, admin, generate, publish):
    term = college()
    published = publish(generate(term))
    undo(accepted(term).plan, Access(admin))
    assert not models.Version.objects.get(pk=published.pk).is_out_of_date


def test_drafts_that_were_worked_on_are_kept_and_named(accepted, admin, generate, login):
    term, client = college(), login(admin)
    generate(term)
    acceptance = accepted(term)
    edit(acceptance.version, name="Mine")
    generate(term)
    page = client.get(reverse("plan", args=[acceptance.plan_id]))
    assert "would leave these drafts out of date: Mine, Version 3." in page.text
    page = client.post(reverse("undo-plan", args=[acceptance.plan_id]), follow=True)
    assert "are kept but out of date: Mine, Version 3." in page.text
    assert [one.is_out_of_date for one in models.Version.objects.all()] == [True, True, False]


def test_a_plan_is_not_undone_beneath_a_later_one(planned, admin, refusal):
    term = college()
    before, point = offerings(term), planned(term, budget=8)
    first = accept(point, Access(admin), [point.decisions.get(kind="merge").pk])
    point = planned(term, budget=6, may_hire=False)
    second = accept(point, Access(admin))
    assert "A later plan has been accepted" in refusal(first)
    undo(second.plan, Access(admin))
    undo(first.plan, Access(admin))
    assert offerings(term) == before


def test_a_later_plan_of_another_course_is_no_obstacle(planned, generate):
    term = college({"lawyer": {"restantes": ["PORT-D"]}})
    adm, law = coordinator_of("ADM"), coordinator_of("DIR")
    generate(term)
    first = accept(planned(term, adm), adm)
    accept(planned(term, law), law)
    undo(first.plan, adm)
    codes = set(term.offerings.values_list("discipline__code", flat=True))
    assert codes == {"ADM2", "PORT-A", "ETICA", "PORT-D"}


def test_undoing_is_refused_if_the_hours_that_it_saved_have_been_spent(planned, admin, refusal):
    term = college(orcamento=10)
    acceptance = accept(planned(term, budget=8, may_hire=False), Access(admin))
    offer("CALC", cohort("DIR"), term)
    assert "no longer fit the term's budget" in refusal(acceptance)


def test_undoing_waits_for_a_run(accepted, refusal):
    acceptance = accepted(college())
    acceptance.plan.term.runs.create(settings={})
    assert "while a timetable is being generated" in refusal(acceptance)


def test_a_plan_is_undone_once_and_only_by_who_has_all_its_courses(accepted, admin, refusal):
    acceptance = accepted(college())
    with pytest.raises(PermissionDenied):
        undo(acceptance.plan, coordinator_of("ADM"))
    undo(acceptance.plan, Access(admin))
    assert "undone already" in refusal(acceptance)


def test_an_earlier_releases_journal_is_undone_while_nothing_has_changed(accepted, admin):
    term = college(CLOSED_AND_PINNED)
    before, acceptance = offerings(term), accepted(term)
    as_released(acceptance)
    undo(acceptance.plan, Access(admin))
    assert (offerings(term), models.Professor.objects.filter(placeholder=True).count()) == (
        before,
        0,
    )


def test_an_earlier_releases_journal_is_undone_in_a_longer_week(accepted, admin):
    term = college(CLOSED_AND_PINNED)
    before = term.clock.describe(offering("ETICA").closed_slots)
    as_released(acceptance := accepted(term))
    set_times(term, (*MORNING, *term.clock.times))
    undo(acceptance.plan, Access(admin))
    assert term.clock.describe(offering("ETICA").closed_slots) == before


def test_an_earlier_releases_journal_is_refused_after_an_edit_of_its_class(
    accepted, refusal, admin, login, submit
):
    as_released(acceptance := accepted(college()))
    submit(login(admin), reverse("offering-edit", args=[offering("CALC").pk]), capacity=9)
    assert "CALC · ADM 1º ESP has been changed since" in refusal(acceptance)


def test_an_earlier_releases_journal_is_refused_if_its_week_is_unknown(accepted, refusal):
    term = college(CLOSED_AND_PINNED)
    as_released(acceptance := accepted(term))
    term.versions.all().delete()
    set_times(term, (*MORNING, *term.clock.times))
    assert "an earlier release" in refusal(acceptance)
