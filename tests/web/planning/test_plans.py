from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from courses import models
from courses.accounts import personal_data
from courses.accounts.permissions import Access
from courses.api.tokens import issue_token
from courses.db.change_log import changes_of
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.importing.undoing import last_import
from courses.jobs import queues
from courses.jobs.stopping_searches import request_stop
from courses.operations.recovery import recover
from courses.planning import starting
from courses.planning.acceptance.accepting import accept
from courses.planning.acceptance.undoing import undo
from courses.planning.curve import Curve, affected_students
from courses.planning.options import Mark, PlanOptions
from courses.planning.search.decisions_and_gains import GainAttribution
from courses.planning.search.outcomes import PlanOutcome
from courses.planning.search.plan_problem import PlanProblem
from courses.problem.term_data import term_data
from courses.versions import storing
from courses.versions.class_sizes import class_sizes
from solver.rules import check_grades, check_timetable
from tests.support.planning import (
    EMPTY_IN_THE_END,
    SIZES,
    candidates,
    college,
    coordinator_of,
    count_steps,
    nursing,
    offerings,
    pupils,
    work_on,
)
from tests.support.problems import table

pytestmark = pytest.mark.django_db(transaction=True)


def decided(point):
    return {
        row.kind: (row.students, row.hours, row.teaching_hours) for row in point.decisions.all()
    }


def is_legal(version):
    data = term_data(version.term)
    timetable, grades = storing.timetable_of(version, data), storing.grades_of(version, data)
    return not check_timetable(data.problem, timetable) + check_grades(
        data.problem, timetable, grades
    )


def test_at_todays_budget_a_merge_pays_for_a_special_class(planned):
    point = planned(college())
    assert decided(point) == {"special": (4, 8, 2), "merge": (10, 0, -2)}
    assert (point.hours, point.teaching_hours, point.other_hours) == (50, 10, 0)


def test_a_worker_draws_the_whole_curve(start_plan):
    plan = start_plan(college())
    start_plan.work()
    curve = Curve(models.Plan.objects.get(pk=plan.pk))
    assert curve.plan.state == "done"
    assert [(one.teaching_hours, one.hours) for one in curve.points] == [(6, 40), (8, 48), (10, 50)]
    assert curve.gain(curve.with_extra_hours) == 8
    assert (curve.cost(curve.saving), curve.saving.students_losing) == (-2, 0)


def test_the_curve_does_not_fall_where_a_larger_budget_found_less():
    plan = college().plans.create(options={})
    for role, budget, hours in [("chosen", 12, 45), ("other", 10, 50), ("other", 14, 52)]:
        figures = {"budget": budget, "teaching_hours": budget, "hours": hours}
        plan.points.create(role=role, state="done", **figures)
    curve = Curve(plan)
    assert ([one.hours for one in curve.points], curve.chosen.hours) == ([50, 52], 50)


def test_an_up_to_date_version_is_what_the_plan_is_compared_with(start_plan, generate):
    term = college()
    version = generate(term)
    today = work_on(start_plan(term)).today
    assert (today.hours, today.stage) == (version.hours, "")


@pytest.mark.parametrize("may_withdraw", [False, True])
def test_a_discipline_that_is_due_is_withdrawn_only_if_that_is_allowed(planned, may_withdraw):
    term = college({"loner": {"periodo": "1-ADM"}, "PORT-A": {"equivalentes": []}})
    point = planned(term, may_withdraw=may_withdraw)
    assert decided(point) == ({"special": (4, 8, 2), "close": (1, -2, -2)} if may_withdraw else {})


def test_students_who_would_be_studying_ahead_do_not_make_a_class_worth_opening(planned):
    changes = {"CALC": {"periodo": "2-ADM"}, "late": {"creditoMaximo": 6, "peso": 3}}
    changes |= {"loner": {"peso": 4}, "PORT-A": {"equivalentes": []}, "ETICA": {"opcional": True}}
    term = college(changes, also=[pupils("fresh", ["CALC"], 9, period=1)])
    assert decided(planned(term)) == {}


def test_a_class_is_not_opened_for_students_who_would_only_drop_another(planned):
    term = college({"late": {"creditoMaximo": 4}}, also=[pupils("one", ["CALC"], 1, period=3)])
    assert "special" not in decided(planned(term, budget=20))


def test_a_section_is_credited_with_the_students_whom_it_seats(planned):
    term = college({"ADM2": {"capacidade": 4}, "regular": {"peso": 3}, "late": {"peso": 3}})
    assert decided(planned(term, budget=20))["section"] == (3, 6, 2)


def closed(point):
    return sorted(point.decisions.filter(kind="close").values_list("code", flat=True))


@pytest.mark.parametrize("mark", [None, Mark.MUST])
def test_a_class_whose_cohort_records_no_students_closes_only_by_a_mark(planned, mark):
    term = college({"exempt": {"periodo": "3-ADM"}})
    marks = {one.key: mark for one in candidates(term, "close") if mark}
    point = planned(term, budget=8, may_withdraw=True, marks=marks)
    assert (closed(point), point.plan.uncounted) == (["ETICA"] if mark else [], 1)


def test_a_class_that_turns_out_empty_closes_before_one_that_has_a_student(planned):
    term = college(EMPTY_IN_THE_END)
    assert [one.discipline for one in candidates(term, "close")] == ["ETICA"]
    point = planned(term, budget=8, may_hire=False)
    assert (closed(point), point.students_losing) == (["DIR2"], 0)


@pytest.mark.parametrize("may_withdraw", [False, True])
def test_an_empty_class_that_is_due_is_named_unless_it_may_close(planned, may_withdraw):
    term = college({"loner": {"periodo": "1-ADM", "creditoMaximo": 1}})
    point = planned(term, budget=20, may_withdraw=may_withdraw)
    kept = ["Disciplina ETICA (ADM 1º A)"]
    assert (closed(point), point.empty_classes) == ((["ETICA"], []) if may_withdraw else ([], kept))


@pytest.mark.parametrize(("may_withdraw", "closings"), [(False, 2), (True, 3)])
def test_the_last_elective_closes_only_if_that_is_allowed(planned, may_withdraw, closings):
    """Closing all three would pay for anatomy and its two practices."""
    point = planned(nursing(fifth={"peso": 3}), may_withdraw=may_withdraw)
    assert (len(closed(point)), point.students_losing) == (closings, 3 * may_withdraw)


def test_a_special_class_seats_all_its_students_in_its_practices(planned, admin):
    term = nursing()
    point = planned(term, budget=12)
    assert decided(point)["special"] == (16, 64, 6)
    draft = accept(point, Access(admin)).version
    practices = draft.classes.filter(code="LAB").order_by("subgroup")
    found = [(row.subgroup, row.room, class_sizes(draft)[row.uid]) for row in practices]
    assert (found, is_legal(draft)) == ([("G1", "Lab", 8), ("G2", "Lab", 8)], True)


def test_a_part_does_not_close_without_its_discipline(planned, admin):
    offered, few = {"ofertada": True, "periodo": "5-ENF"}, {"peso": 1}
    term = nursing(ANA=offered, LAB=offered, late=few, later=few, fifth={"peso": 30})
    marks = {one.key: Mark.MUST for one in candidates(term, "close")}
    point = planned(term, marks=marks, may_withdraw=True)
    with pytest.raises(RefusedError, match="LAB"):
        accept(point, Access(admin), [point.decisions.get(code="LAB").pk])
    assert is_legal(accept(point, Access(admin)).version)


def test_marks_overrule_the_search(planned):
    term = college()
    (merge,), (closing,) = candidates(term, "merge"), candidates(term, "close")
    point = planned(term, budget=20, marks={merge.key: Mark.NEVER, closing.key: Mark.MUST})
    assert set(decided(point)) == {"special", "close"}


def test_a_class_that_must_open_and_cannot_is_named_in_the_reasons(start_plan):
    term, named = college(), models.Professor.objects.get(code="PDIR2")
    term.contracts.filter(professor=named).update(hours=2)
    term.save()
    (special,) = candidates(term, "special")
    plan = start_plan(term, marks={special.key: Mark.MUST}, professors={special.key: named.pk})
    start_plan.work()
    curve = Curve(models.Plan.objects.get(pk=plan.pk))
    assert (curve.plan.state, curve.points) == ("failed", [])
    assert "Docente PDIR2" in say(curve.reasons[0]["cause"])


def test_a_mark_that_costs_hours_is_kept_in_every_budget(start_plan):
    term = college({"ETICA": {"opcional": True}})
    (merge,), (optional,) = candidates(term, "merge"), candidates(term, "open")
    plan = start_plan(term, marks={merge.key: Mark.MUST, optional.key: Mark.NEVER})
    start_plan.work()
    points = plan.points.exclude(role="today")
    assert {decided(point).keys() >= {"merge", "close"} for point in points} == {True}


def test_without_hiring_a_class_that_nobody_can_teach_stays_closed(planned):
    assert "special" not in decided(planned(college(), may_hire=False))


def test_new_classes_are_not_limited_to_the_week_of_the_terms_one_placeholder(planned):
    term = college()
    busy = models.Professor.objects.create(code="VAGA", name="A contratar", placeholder=True)
    busy.qualifications.set(models.Discipline.objects.filter(code="CALC"))
    term.contracts.create(professor=busy, hours=0)
    assert planned(term).decisions.get(kind="special").to_hire


def test_a_joint_class_that_would_draw_too_many_students_is_not_advised(planned):
    """A third of the guests are expected in a third class, which is closed to them."""
    guests = pupils("guests", ["PORT-A"], 3, period=3, disponibilidade=table(0, 1, 2, 3))
    third = {"equivalentes": ["PORT-A"], "disponibilidade": table(4, 5, 6, 7)}
    term = college({"ETICA": third, "loner": {"periodo": "1-ADM", "peso": 7}}, also=[guests])
    (merge,) = (
        one
        for one in candidates(term, "merge")
        if one.students == SIZES.largest and "ETICA" not in one.removes
    )
    assert not planned(term).decisions.filter(candidate=merge.key, students__gt=SIZES.largest)


def test_a_coordinators_plan_counts_their_own_hours_and_moves_no_other_class(planned, generate):
    term, access = college(), coordinator_of("ADM")
    before = generate(term)
    point = planned(term, access)
    after = accept(point, access).version
    assert (point.teaching_hours, set(decided(point))) == (6, {"special", "close"})
    theirs = [
        list(one.classes.filter(course__code="DIR").values_list("uid", "lessons", "professor"))
        for one in (before, after)
    ]
    assert theirs[0] == theirs[1]


def test_a_coordinator_can_neither_plan_nor_accept_for_another_course(planned):
    term, other = college(), coordinator_of("DIR")
    adm = models.Course.objects.get(code="ADM").pk
    with pytest.raises(PermissionDenied):
        starting.start_plan(term, other, PlanOptions(), [adm])
    with pytest.raises(PermissionDenied):
        accept(planned(term), other)


def test_a_decisions_students_are_shown_only_to_their_coordinator(planned):
    merge = planned(college()).decisions.get(kind="merge")
    assert [row.student.code for row in affected_students(merge, coordinator_of("DIR"))] == [
        "lawyer"
    ]


def test_erasing_a_student_leaves_nothing_of_them_in_a_plan(planned):
    planned(college())
    late = models.Student.objects.get(code="late")
    pk = late.pk
    personal_data.erase(late)
    assert not models.AffectedStudent.objects.filter(student=pk).exists()
    assert not any(str(pk) in point.grades for point in models.PlanPoint.objects.all())


def test_accepting_all_makes_a_joint_class_and_leaves_the_plans_timetable(planned, admin):
    term = college()
    point = planned(term)
    draft = accept(point, Access(admin)).version
    classes = {row.code: (row.cohort_names, row.slots) for row in draft.classes.all()}
    for row in point.decisions.all():
        assert classes[row.code] == (" + ".join(row.cohorts), row.slots)
    assert "PORT-D" not in classes
    assert (draft.author, point.plan.acceptance.author, draft.bound) == (admin, admin, 50)
    assert (draft.hours, draft.is_out_of_date, is_legal(draft)) == (point.hours, False, True)
    assert models.Professor.objects.get(qualifications__code="CALC").placeholder


def test_accepting_some_repairs_the_timetable(planned, admin):
    term = college()
    point = planned(term)
    draft = accept(point, Access(admin), [point.decisions.get(kind="special").pk]).version
    assert (draft.classes.count(), draft.hours, is_legal(draft)) == (6, 50, True)


def test_accepting_some_searches_for_the_hours_that_they_promised(planned, admin):
    """The point is given a timetable in which the special class clashes with its students' own."""
    point = planned(college())
    special = point.decisions.get(kind="special")
    point.timetable[f"+{special.candidate}-0"][0] = point.timetable["ADM2"][0]
    point.save()
    draft = accept(point, Access(admin), [special.pk]).version
    assert (draft.hours, is_legal(draft)) == (50, True)


def test_an_accepted_section_has_the_seats_and_the_needs_of_the_first(planned, admin):
    first = {"capacidade": 4, "tipoSala": "lab", "aulas": [1, 1]}
    changes = {"ADM2": first, "regular": {"peso": 3}, "late": {"peso": 3}}
    term = college(changes, salas=[{"id": "Lab", "tipo": "lab"}])
    accept(planned(term, budget=20), Access(admin))
    rows = term.offerings.filter(discipline__code="ADM2")
    found = [(row.capacity, row.stated_room_type, row.stated_lessons) for row in rows]
    assert found == [(4, "lab", (1, 1))] * 2


def test_a_section_is_credited_with_a_seat_that_it_frees_in_the_first(planned):
    term = college({"ADM2": {"capacidade": 4}, "regular": {"peso": 3}, "late": {"peso": 3}})
    plan = PlanProblem(planned(term, budget=20).plan, term_data(term))
    today, (section,) = plan.today, candidates(term, "section")
    seated, waiting = sorted(["regular", "late"], key=lambda one: "ADM2" not in today.grades[one])
    (new,) = section.offerings
    grades = today.grades | {seated: (new, "PORT-A"), waiting: ("ADM2", "PORT-A")}
    timetable = today.timetable | {new: today.timetable["ADM2"]}
    (change,) = GainAttribution(plan, PlanOutcome(timetable, grades, today.hours + 6, 12)).changes
    assert (change.hours, change.affected) == (6, {seated: 0, waiting: 2})


def test_a_named_professor_is_qualified_and_pinned_until_the_plan_is_undone(planned, admin):
    term, named = college(), models.Professor.objects.get(code="PDIR2")
    (special,) = candidates(term, "special")
    point = planned(term, professors={special.key: named.pk})
    assert is_legal(accept(point, Access(admin)).version)
    assert term.offerings.get(discipline__code="CALC").pinned_professor == named
    logged = changes_of(named).get()
    assert (logged.author, "CALC" in logged.fields[0][2]) == ("admin", True)
    undo(point.plan, Access(admin))
    assert not named.qualifications.filter(code="CALC").exists()


def test_accepting_an_optional_offering_raises_the_terms_budget_until_it_is_undone(planned, admin):
    changes = {"ETICA": {"opcional": True}, "PORT-A": {"equivalentes": []}}
    term = college(changes, orcamento=8)
    point = planned(term, budget=10, may_hire=False)
    assert decided(point) == {"open": (1, 2, 2)}
    assert is_legal(accept(point, Access(admin)).version)
    assert models.Term.objects.get().most_teaching_hours == 10
    undo(point.plan, Access(admin))
    assert models.Term.objects.get().most_teaching_hours == 8


def test_a_coordinator_cannot_raise_the_colleges_budget(planned, generate):
    term, access = college(orcamento=10), coordinator_of("ADM")
    generate(term)
    point, before = planned(term, access, budget=8), offerings(term)
    with pytest.raises(RefusedError, match=r"12 .* 10"):
        accept(point, access)
    assert (models.Term.objects.get().most_teaching_hours, offerings(term)) == (10, before)


def test_a_coordinator_can_spend_the_colleges_budget_to_its_last_hour(planned, generate):
    term, access = college(orcamento=12), coordinator_of("ADM")
    generate(term)
    draft = accept(planned(term, access, budget=8), access).version
    assert (draft.teaching_hours, models.Term.objects.get().most_teaching_hours) == (12, 12)


def test_a_plan_is_not_accepted_once_the_data_has_changed(planned, admin):
    term = college()
    point = planned(term)
    term.contracts.first().save()
    before = offerings(term)
    with pytest.raises(RefusedError):
        accept(point, Access(admin))
    assert offerings(term) == before


def test_a_double_click_starts_one_plan(start_plan):
    term = college()
    assert start_plan(term) == start_plan(term)


def test_a_plan_that_is_stopped_before_it_runs_ends_with_nothing(start_plan):
    plan = start_plan(college())
    request_stop(plan)
    start_plan.work()
    assert (models.Plan.objects.get().state, Curve(plan).today) == ("failed", None)


def test_a_plan_says_so_if_the_data_changes_under_it(start_plan):
    term = college()
    plan = start_plan(term)
    term.contracts.first().save()
    start_plan.work()
    assert "data was changed" in Curve(plan).reasons[0]["cause"]["template"]


def test_a_point_whose_worker_died_keeps_its_last_timetable(planned):
    point = planned(college())
    point.decisions.all().delete()
    long_ago = timezone.now() - timedelta(minutes=1)
    row = models.PlanPoint.objects.filter(pk=point.pk)
    row.update(state="running", heartbeat=long_ago, uid="dead", hours=None, grades={})
    recover()
    assert (row.get().state, row.get().hours, point.decisions.count()) == ("done", 50, 2)


def test_a_lost_queue_gets_back_only_the_points_that_can_run(start_plan):
    plan = start_plan(college())
    queue = queues.queue("solve")
    queue.empty()
    recover()
    assert queue.get_job_ids() == [plan.points.get(role="today").uid]


@pytest.fixture
def api(admin):
    return Client(headers={"Authorization": f"Bearer {issue_token(admin, 'test')}"})


def test_the_api_starts_a_plan_with_marks_and_reads_it(start_plan, api):
    term, sizes = college(), {"smallest_class": 3}
    survey = api.get(f"/api/v1/terms/{term.pk}/candidates", sizes).json()
    keys = {one["kind"]: one["key"] for one in survey["candidates"]}
    assert survey["demand"][0]["discipline"] == "CALC"
    asked = {"marks": {keys["merge"]: "never"}, "professors": {keys["special"]: "PDIR2"}}
    url = f"/api/v1/terms/{term.pk}/plans"
    started = api.post(url, sizes | asked, "application/json").json()
    count_steps(term.plans.get())
    work_on(term.plans.get(), "chosen")
    plan = api.get(f"/api/v1/plans/{started['id']}").json()
    special, closing = plan["chosen"]["decisions"]
    assert (started["state"], plan["state"]) == ("running", "done")
    assert (plan["today"]["hours"], plan["chosen"]["hours"]) == (42, 48)
    assert (special["professors"], closing["discipline"]) == (["Docente PDIR2"], "ETICA")


@pytest.mark.parametrize(
    "asked",
    [{"budget": 1}, {"courses": ["MED"]}, {"marks": {"x": "must"}}, {"professors": {"x": "y"}}],
)
def test_the_api_names_the_field_that_is_at_fault(api, asked):
    answer = api.post(f"/api/v1/terms/{college().pk}/plans", asked, "application/json")
    assert (answer.status_code, answer.json()["detail"][0]["loc"]) == (422, ["body", *asked])


def test_an_import_is_kept_once_a_plan_has_named_its_students(planned, tables, admin):
    term = college()
    tables(term, students="matrícula,curso,período,turma|new,ADM,2,A")
    decision = planned(term).decisions.get(kind="merge")
    decision.affected.create(student=models.Student.objects.get(code="new"), hours=0)
    with pytest.raises(RefusedError):
        last_import.undo(admin, models.LastImport.objects.get().pk)
    assert decision.affected.filter(student__code="new").exists()
