from concurrent.futures import ThreadPoolExecutor, wait
from types import SimpleNamespace

import pytest
from django.db import connection, transaction
from django.urls import reverse
from redis import Redis

from courses import models
from courses.api.tokens import issue_token
from courses.importing.problem_file import import_problem
from courses.jobs import queues
from courses.jobs.stopping_searches import ending, request_stop
from courses.problem.term_data import term_data
from courses.runs import starting
from courses.runs.job import keep_if_best
from courses.versions import storing
from courses.versions.costliest_clashes import costliest_clashes
from solver import Settings
from tests.support.problems import discipline, placed, problem, professor, quick, student
from tests.support.server import wait_for

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def work(worker):
    return worker("solve")


def test_a_double_click_starts_one_run(term, cast, login, work):
    client = login(cast.admin)
    for _ in range(2):
        client.post(reverse("generate"), {"seconds": 1, "engine": "paper", "crossover": "OX"})
    work()
    run = term.runs.get()
    assert (run.state, run.settings["paper"]["crossover"], term.versions.count()) == (
        "done",
        "OX",
        1,
    )
    assert run.attempts.get().hours == run.version.hours


def test_a_run_of_several_seeds_leaves_one_version_with_the_most_hours(term, admin, work):
    run = starting.start_run(term, admin, Settings(engine="paper", steps=5, seed=3), attempts=5)
    work()
    first, *between, last = run.attempts.order_by("seed").values_list("hours", flat=True)
    assert term.versions.get().hours == max(between) > max(first, last)


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_seeds_with_equal_hours_the_more_comfortable_is_kept(order):
    term = import_problem(problem([discipline("A")], students=[student("S", "A")], days=6), "T")
    run, monday, saturday = term.runs.create(settings={}), 0b11, 0b11 << 20
    for slots in (monday, saturday)[::order]:
        data = term_data(term)
        keep_if_best(run, data, placed(data.problem, A=("PA", slots)), {"S": ("A",)})
    assert term.versions.get().classes.get().slots == monday


def test_a_stop_at_the_moment_that_an_attempt_ends_still_closes_the_run(term):
    run = term.runs.create(settings={})
    attempt = run.attempts.create(seed=0, state="running")
    run.attempts.create(seed=1)

    def end_attempt():
        with ending(attempt, "done") as was_active:
            return was_active

    with ThreadPoolExecutor(1) as worker:
        with transaction.atomic():
            request_stop(run)
            ended = worker.submit(end_attempt)
            wait([ended], 1)
        worker.submit(lambda: connection.close())
    assert (ended.result(), term.runs.get().state) == (True, "done")


def test_a_run_leaves_its_rankings_ready_until_the_data_changes(
    term, cast, login, work, django_assert_num_queries
):
    client = login(cast.admin)
    client.post(reverse("generate"), {"seconds": 1})
    work()
    version = term.versions.select_related("term").get()
    with django_assert_num_queries(0):
        clashes = costliest_clashes(version)
    assert clashes
    url = reverse("rankings", args=[version.pk])
    assert client.get(url).context["clashes"]
    for enrolment in term.enrolments.all():
        enrolment.delete()
    assert not client.get(url).context["clashes"]


def test_the_progress_says_when_the_data_has_changed(term, cast, login):
    run = term.runs.create(settings={"seconds": 9})
    run.attempts.create(seed=0, fingerprint=term.revision)
    client, url = login(cast.admin), reverse("progress", args=[run.pk])
    assert "out of date" not in client.get(url).text
    term.offerings.first().delete()
    assert "will be out of date" in client.get(url).text


def test_the_progress_reloads_the_page_once_the_run_is_over(term, admin, login):
    client, url = login(admin), reverse("progress", args=[term.runs.create(settings={}).pk])
    assert "HX-Refresh" not in client.get(url)
    term.runs.update(state="done")
    assert client.get(url)["HX-Refresh"] == "true"


@pytest.mark.parametrize(
    ("who", "ticked", "changing"),
    [("coordinator", [], ["ADM"]), ("admin", ["DIR"], ["DIR"]), ("admin", [], [])],
    ids=["their own", "the ticked one", "the whole college"],
)
def test_a_repair_changes_only_the_users_ticked_courses(
    who, ticked, changing, term, cast, draft, login, work
):
    courses = [models.Course.objects.get(code=code).pk for code in ticked]
    login(getattr(cast, who)).post(reverse("repair", args=[draft.pk]), {"course": courses})
    assert [course.code for course in term.runs.get().courses.all()] == changing


def test_a_run_that_waits_for_a_worker_to_load_says_so(term, cast, login, work):
    client = login(cast.admin)
    with queues.preparation("solve"):
        wait_for(lambda: queues.is_preparing("solve"))
        assert "Preparing the search" in client.post(reverse("generate"), follow=True).text
    assert "Waiting for a worker" in client.get(reverse("home")).text


def test_with_no_worker_or_no_queue_the_button_says_so(term, cast, login, monkeypatch):
    assert "No worker is running" in login(cast.admin).post(reverse("generate"), follow=True).text
    monkeypatch.setattr(
        queues,
        "queue",
        lambda name: SimpleNamespace(connection=Redis(unix_socket_path="/nonexistent", retry=None)),
    )
    assert "queue does not answer" in login(cast.admin).post(reverse("generate"), follow=True).text
    assert not term.runs.exists()


def test_a_coordinator_regenerates_their_course_and_the_others_stay(
    term, cast, published, login, work
):
    login(cast.coordinator).post(reverse("generate"), {"seconds": 1, "seed": 5})
    work()
    before, after = (
        storing.timetable_of(version, term_data(term))
        for version in (published, term.runs.get().version)
    )
    assert {key[:3] for key in before if before[key] != after[key]} == {"ADM"}


def test_a_failed_run_says_why_with_a_link(term, cast, login, work):
    client = login(cast.admin)
    client.post(reverse("generate"))
    discipline = models.Discipline.objects.get(code="ADM-102")
    discipline.professors.clear()
    work()
    assert term.runs.get().state == "failed"
    discipline.professors.set(models.Professor.objects.all())
    page = client.get(reverse("home")).text
    assert f"No professor is qualified to teach {discipline.name}" in page
    assert reverse("discipline-edit", args=[discipline.pk]) in page


def test_the_api_upserts_all_or_nothing_with_the_screens_permissions(term, cast, published, client):
    headers = {"Authorization": f"Bearer {issue_token(cast.coordinator, 'sync')}"}

    def post(path, rows):
        return client.post(
            f"/api/v1/terms/{term.pk}/{path}", rows, "application/json", headers=headers
        )

    mine, theirs = ({"code": course, "course": course, "period": 1} for course in ("ADM", "DIR"))
    assert post("students", [mine, theirs]).json()["detail"][0]["loc"] == ["body", 1]
    assert [post("students", [mine]).json()["added"] for _ in range(2)] == [1, 0]
    assert (
        post(
            "offerings",
            [{"course": "ADM", "period": 1, "group": "A", "discipline": "ADM-102", "capacity": 9}],
        ).json()["changed"]
        == 1
    )
    page = client.get(
        f"/api/v1/terms/{term.pk}/published/grades?limit=2&offset=1", headers=headers
    ).json()
    assert (page["count"], [g["student"] for g in page["items"]]) == (
        published.grades.filter(course__code="ADM").count(),
        ["00002", "00003"],
    )
    cast.coordinator.tokens.all().delete()
    assert post("students", []).status_code == 401


def test_a_repair_says_first_what_it_cut_and_removed(admin, login, work):
    disciplines = [discipline("A", 4), discipline("B"), discipline("C", docentes=2)]
    term = import_problem(problem(disciplines, [professor(p, "ABC") for p in "PQ"]), "T")
    data = term_data(term)
    found = quick(data.problem, steps=100)
    draft = storing.save_version(data, found.timetable, {}, origin="imported")
    models.Discipline.objects.filter(code="A").update(load=2)
    term.offerings.update(professor_count=1)
    term.offerings.get(discipline__code="B").delete()
    run = starting.start_run(term, admin, Settings(steps=100), base=draft, repair=True)
    work()
    run.refresh_from_db()
    names = ("version", "compare", "publish")
    for address in ("/", *(reverse(name, args=[run.version_id]) for name in names)):
        page = login(admin).get(address).text
        before, _, rest = " ".join(page.split()).partition("3 classes were cut or removed")
        assert 'class="review"' not in before
        assert "lessons moved" not in before
        assert "Disciplina A · ADM 1º A: from 4 h a week to 2 h." in rest
        assert "Disciplina B · ADM 1º A: removed, with its 2 h a week." in rest
        assert "Disciplina C · ADM 1º A: from 2 professors to 1." in rest


def test_one_course_is_generated_though_another_has_been_pinned_elsewhere(admin, work):
    disciplines = [discipline("A"), discipline("B", curso="DIR")]
    term = import_problem(problem(disciplines, students=[student("S", "A")]), "T")
    data = term_data(term)
    timetable = placed(data.problem, A=("PA", 0b11), B=("PB", 0b11))
    base = storing.save_version(data, timetable, {"S": ("A",)}, origin="generated")
    pinned = term.offerings.get(discipline__code="B")
    pinned.pinned_slots = 0b1100
    pinned.save()
    ours = models.Course.objects.filter(code="ADM")
    starting.start_run(term, admin, Settings(steps=100), base=base, courses=ours)
    work()
    draft = term.runs.get().version
    assert (draft.hours, draft.bound, draft.classes.get(code="B").slots) == (2, None, 0b11)
