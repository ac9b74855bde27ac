"""The page "Planejar ofertas", on a tiny college."""

import pytest
from django.urls import reverse

from courses import models
from courses.display.line_chart import Axis
from courses.planning.options import options_of
from tests.support.planning import (
    EMPTY_IN_THE_END,
    SIZES,
    candidates,
    college,
    coordinator_of,
    plan_by_steps,
)

pytestmark = pytest.mark.django_db(transaction=True)

PAGE = "/plans/"
ASKED = {**SIZES._asdict(), "seconds": 1, "may_hire": "on"}


@pytest.fixture
def term():
    return college()


@pytest.fixture
def client(term, admin, login):
    return login(admin)


@pytest.fixture
def work(worker):
    return worker("solve")


@pytest.fixture
def result(client, work):
    """The page of a finished plan."""
    return client.get(reverse("plan", args=[plan_by_steps(client, work).pk]))


def listed(page):
    return [row.candidate.discipline for group in page.context["groups"] for row in group.rows]


def test_demand_shows_who_lacks_a_seat_and_names_only_ones_own_students(term, login):
    client = login(coordinator_of("ADM").user)
    (row,) = client.get(reverse("demand"), {"unseated": "on"}).context["table"].data
    assert (row.code, row.overdue, row.seats) == ("CALC", 4, 0)
    assert "late" in client.get(reverse("demand-students", args=[row.pk])).text
    theirs = models.Discipline.objects.get(code="DIR2")
    page = client.get(reverse("demand-students", args=[theirs.pk]))
    assert (page.context["rows"], page.context["has_others"]) == ([], True)


def test_a_mark_outlives_a_search_that_would_hide_its_candidate(term, client):
    (special,) = candidates(term, "special")
    assert listed(client.post(PAGE, ASKED | {"q": "port"}, follow=True)) == ["PORT-A"]
    page = client.post(PAGE, ASKED | {"q": "port", f"mark-{special.key}": "never"}, follow=True)
    assert listed(page) == ["CALC", "PORT-A"]
    assert '<option value="never" selected>' in page.text
    assert not term.plans.exists()


def test_the_marks_and_the_professor_reach_the_plan_and_come_back_from_it(term, client, work):
    (special,), professor = candidates(term, "special"), models.Professor.objects.first()
    marks = {f"mark-{special.key}": "must", f"professor-{special.key}": professor.pk}
    page = client.post(PAGE, ASKED | marks | {"start": "", "budget": 14}, follow=True)
    options = options_of(term.plans.get())
    assert (options.budget, options.marks) == (14, {special.key: "must"})
    assert options.professors == {special.key: professor.pk}
    again = client.get(f"{PAGE}?{page.context['again'].urlencode()}")
    assert again.context["form"].cleaned_data[f"professor-{special.key}"] == professor


def test_a_budget_that_cannot_be_met_is_refused_beside_its_field(term, client, work):
    page = client.post(PAGE, ASKED | {"start": "", "budget": 1})
    assert "at least 6 teaching hours" in page.context["form"].errors["budget"][0]


def test_no_plan_starts_with_a_mark_that_other_sizes_have_dropped(term, client, work):
    (special,) = candidates(term, "special")
    page = client.post(PAGE, ASKED | {"start": "", "smallest": 5, f"mark-{special.key}": "must"})
    assert "Marks dropped" in page.text
    assert not term.plans.exists()


def test_a_coordinator_cannot_plan_another_course(term, login, work):
    theirs = models.Course.objects.get(code="DIR").pk
    page = login(coordinator_of("ADM").user).post(PAGE, ASKED | {"start": "", "courses": theirs})
    assert list(page.context["form"].errors) == ["courses"]


def test_a_term_with_no_students_has_no_candidates_and_no_plan(term, client, work):
    term.enrolments.all().delete()
    page = client.get(PAGE)
    assert (listed(page), "Import the students first" in page.text) == ([], True)
    assert plan_by_steps(client, work) is None


def test_the_pages_and_the_workbook_say_what_is_not_counted(term, client, work, workbook):
    term.enrolments.filter(student__code="lawyer").delete()
    note = "2 offerings have a cohort with no recorded student"
    assert note in client.get(PAGE).text
    plan = plan_by_steps(client, work)
    page = client.get(reverse("plan", args=[plan.pk]))
    assert (note in page.text, page.context["answers"][2].figure) == (True, "0")
    book = workbook(client.get(reverse("plan-excel", args=[plan.pk, page.context["point"].pk])))
    assert any(note in str(row) for row in book.worksheets[0].values)


def test_a_class_that_a_timetable_shows_to_be_small_is_listed_and_can_be_marked(
    admin, login, work, generate
):
    term, client = college(EMPTY_IN_THE_END), login(admin)
    assert "DIR2" not in listed(client.get(PAGE, ASKED))
    generate(term)
    empty = client.get(PAGE, ASKED).context["groups"][-1].rows[0].candidate
    assert (empty.discipline, empty.students) == ("DIR2", 0)
    plan = plan_by_steps(client, work, **{f"mark-{empty.key}": "never"})
    assert plan.state == "done"
    assert not models.Decision.objects.filter(code="DIR2").exists()


def test_a_stopped_plan_says_so(term, client, work):
    page = client.post(PAGE, ASKED | {"start": ""}, follow=True)
    assert "Waiting for a worker" in page.text
    page = client.post(reverse("stop-plan", args=[term.plans.get().pk]), follow=True)
    assert "stopped before it had an answer" in page.text


def test_the_page_and_the_workbook_answer_the_directors_questions(result, client, workbook):
    assert [answer.figure for answer in result.context["answers"]] == ["+8", "0", "2"]
    plan, point = result.context["plan"], result.context["point"]
    summary, decisions, *_ = workbook(client.get(reverse("plan-excel", args=[plan.pk, point.pk])))
    curve = [row[:4] for row in summary.values if row and isinstance(row[0], int)]
    assert curve[0] == (6, -4, 40, -2)
    assert curve[-2:] == [(10, 0, 42, 0), (10, 0, 50, 8)]
    assert {(row[0], *row[4:7]) for row in list(decisions.values)[1:]} == {
        ("Special class", 4, 8, 2),
        ("Merge", 10, 0, -2),
    }


def test_a_decision_lists_its_students(result, client):
    decision = result.context["point"].decisions.get(kind="special")
    page = client.get(reverse("plan-decision", args=[result.context["plan"].pk, decision.pk]))
    students = list(decision.affected.values_list("student", flat=True))
    assert students
    assert all(reverse("history", args=[student]) in page.text for student in students)
    assert not page.context["has_others"]


def test_only_the_ticked_decision_is_accepted_and_it_can_be_undone(result, term, client):
    plan, point = result.context["plan"], result.context["point"]
    accept = reverse("accept-plan", args=[plan.pk, point.pk])
    assert "Tick at least one" in client.post(accept, follow=True).text
    page = client.post(accept, {"decision": point.decisions.get(kind="merge").pk}, follow=True)
    assert (term.offerings.count(), "Open the draft" in page.text) == (4, True)
    client.post(reverse("undo-plan", args=[plan.pk]))
    assert term.offerings.count() == 5


@pytest.mark.parametrize(
    ("values", "ticks"),
    [([541], [540, 545, 550, 555, 560, 565]), ([517, 581], [500, 520, 540, 560, 580, 600])],
)
def test_an_axis_encloses_its_values_in_round_numbers(values, ticks):
    assert [tick.value for tick in Axis(values, 0, 100).ticks] == ticks
