import zlib
from copy import deepcopy
from dataclasses import asdict

import pytest
from django.conf import settings
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from courses import models
from courses.api.tokens import issue_token
from courses.planning.options import PlanOptions
from courses.views.records.screens import SCREENS

ADMIN = {"admin"}
OWNERS = ADMIN | {"coordinator"}
PLANNERS = OWNERS | {"other"}
PEOPLE = {"professor", "student"}
LOGGED_IN = PLANNERS | PEOPLE
PUBLIC = LOGGED_IN | {"nobody"}


def route_names(resolver, prefix=""):
    for entry in resolver.url_patterns:
        if not isinstance(entry, URLResolver):
            yield prefix + entry.name
        elif entry.namespace == "admin":
            yield "admin:index"
        else:
            yield from route_names(entry, f"{entry.namespace}:" if entry.namespace else prefix)


def expectations(term, cast, draft):
    """Route -> who gets in, and its arguments. Every record is of the course ADM."""
    student, course = cast.student.student, cast.coordinator.courses.get()
    published = term.versions.published().get()
    own_class = published.classes.filter(course=course).first()
    professor = models.Professor.objects.create(code="new", name="Docente fictício")
    professor.qualifications.add(course.disciplines.first())
    run = term.runs.create(author=cast.coordinator, settings={"seconds": 1})
    plan = term.plans.create(author=cast.coordinator, options=asdict(PlanOptions()), state="done")
    plan.courses.set([course])
    point = plan.points.create(role="chosen", state="done", budget=2, teaching_hours=2, hours=2)
    plan.points.create(role="today", state="done", teaching_hours=2, hours=2)
    figures = {"students": 1, "hours": 2, "teaching_hours": 2}
    decision = point.decisions.create(kind="special", cohorts=["ADM 1º A"], **figures)
    upload = models.Upload.objects.create(
        term=term,
        author=cast.coordinator,
        name="a.csv",
        state="done",
        left_out=zlib.compress(b'[["a", ["b"], [["c"]]]]'),
    )
    request = term.responses.create(student=student, approved=False)
    models.User.objects.filter(pk=cast.student.pk).update(feed_secret="secret")
    records = {
        "course": (OWNERS, course),
        "discipline": (OWNERS, course.disciplines.first()),
        "curriculum": (OWNERS, course.curricula.get()),
        "professor": (OWNERS, professor),
        "student": (OWNERS, student),
        "cohort": (OWNERS, course.cohorts.first()),
        "offering": (OWNERS, course.cohorts.first().offerings.first()),
        "room": (ADMIN, models.Room.objects.create(name="Quadra")),
        "shift": (ADMIN, term.shifts.create(name="Noite")),
        "holiday": (ADMIN, term.holidays.get()),
        "term": (ADMIN, term),
        "account": (ADMIN, cast.student),
    }
    groups = [
        (
            PUBLIC,
            [],
            "setup login logout password_reset password_reset_done set_language health "
            "api:openapi-json api:openapi-view",
        ),
        (PUBLIC, ["x", "y"], "password_reset_confirm"),
        (PUBLIC, ["secret"], "feed"),
        (LOGGED_IN, [], "home password_change"),
        (PEOPLE, [], "my-week my-print my-excel my-calendar renew-feed"),
        ({"student"}, [], "my-missing respond my-data"),
        ({"professor"}, [], "my-classes my-availability"),
        (
            PLANNERS,
            [],
            "generate version-list latest-grid latest-publish approvals equivalences "
            "offerings-from-curricula",
        ),
        (PLANNERS, [], "grade-rules results no-more-entrants"),
        (PLANNERS, [published.pk], "results-sheet pass-the-rest"),
        (PLANNERS, [published.pk, published.classes.first().uid], "class-results"),
        (PLANNERS, [], "week comfort spreadsheets template export-data tokens api:list_terms"),
        (PLANNERS, ["discipline"], "pick"),
        (
            PLANNERS,
            [draft.pk],
            "version compare copy-version repair publish grid hints edit-grid print excel "
            "enrolments grades lost-hours rankings",
        ),
        (PLANNERS, [draft.pk], "classes teaching-hours"),
        (PLANNERS, [draft.pk, draft.classes.first().uid], "roster"),
        (PLANNERS, [draft.pk], "review verdict"),
        (PLANNERS, [draft.pk, "no-grade"], "review-rows"),
        (OWNERS, [draft.pk, student.pk], "graduate"),
        (PLANNERS, [run.pk], "progress api:follow_run"),
        (
            PLANNERS,
            [term.pk],
            "api:upsert_students api:upsert_histories api:upsert_offerings api:start_run",
        ),
        (PLANNERS, [term.pk], "api:upsert_professors api:upsert_disciplines api:set_rules"),
        (PLANNERS, [term.pk], "api:upsert_rooms api:upsert_electives api:set_week"),
        (PLANNERS, [term.pk], "api:published api:published_classes api:published_grades"),
        (PLANNERS, [term.pk], "api:plan_candidates api:start_plan"),
        (OWNERS, [plan.pk], "api:follow_plan plan plan-progress stop-plan undo-plan"),
        (OWNERS, [plan.pk, point.pk], "plan-point accept-plan plan-excel"),
        (OWNERS, [plan.pk, decision.pk], "plan-decision"),
        (PLANNERS, [], "plan-offerings demand"),
        (PLANNERS, [course.disciplines.first().pk], "demand-students"),
        (OWNERS, [run.pk], "stop"),
        (OWNERS, [draft.pk, student.pk], "grade change-grade"),
        (OWNERS, [student.pk], "history student-data"),
        (OWNERS, [request.pk], "request answer"),
        (PLANNERS, [], "reminders term-weeks lessons-given week-by-dates"),
        (PLANNERS, [own_class.uid], "class-dates"),
        (OWNERS, [own_class.uid], "lesson change-lesson"),
        (PLANNERS, [term.pk], "api:list_weeks api:list_lessons"),
        ({"coordinator"}, [upload.pk], "upload left-out"),
        (PLANNERS, [1], "undo-import"),
        (ADMIN, ["0"], "next-term-preview"),
        (ADMIN, [], "next-term import-problem export-problem invitations"),
        (ADMIN, [draft.pk], "rename-version delete-version"),
        (ADMIN, [student.pk], "erase"),
        (ADMIN, ["times"], "settle-step"),
        (ADMIN, [cast.student.pk], "new-link"),
        (LOGGED_IN, [], "switch-term"),
        (set(), [], "admin:index api:api-root"),
    ]
    for screen in SCREENS:
        who, record = records[screen.slug]
        groups += [
            (ADMIN if screen.slug == "account" else PLANNERS, [], f"{screen.slug}-list"),
            (
                ADMIN
                if screen.slug in ("course", "shift", "holiday", "term", "account")
                else PLANNERS,
                [],
                f"{screen.slug}-add",
            ),
            (who, [record.pk], f"{screen.slug}-edit {screen.slug}-delete"),
        ]
        if screen.bulk_actions:
            groups.append(
                (ADMIN if screen.slug == "account" else PLANNERS, [], f"{screen.slug}-bulk")
            )
    return {name: (who, arguments) for who, arguments, names in groups for name in names.split()}


def test_every_route_lets_in_exactly_who_it_should(term, cast, draft, published, login):
    expected = expectations(term, cast, draft)
    assert set(route_names(get_resolver())) == set(expected)
    for who in sorted(PUBLIC):
        user = getattr(cast, who, None)
        headers = {"Authorization": f"Bearer {issue_token(user, 'test')}"} if user else {}
        client = login(user) if user else Client()
        cookies = client.cookies
        for name, (allowed, arguments) in expected.items():
            url = reverse(name, args=arguments)
            client.cookies = deepcopy(cookies)  # logging out is one of the routes
            with transaction.atomic():
                response = client.get(url, {"with": published.pk}, headers=headers)
                if response.status_code == 405:
                    response = client.post(url, {"term": term.pk}, headers=headers)
                transaction.set_rollback(True)
            sent_to_login = "login/?next=" in response.get("Location", "")
            got_in = response.status_code not in (401, 403, 404) and not sent_to_login
            assert got_in == (who in allowed), f"{who} at {name}: {response.status_code}"


@pytest.mark.slow
@pytest.mark.parametrize("number", ["9" * 30, "9" * 5000, "\0"], ids=["long", "endless", "null"])
def test_no_route_breaks_on_an_absurd_number(number, term, cast, draft, published, login):
    names = "term course with revoke edition discipline cohort target weeks page period first"
    names += " date start hours change teaching_weeks weekday whose first_day half student"
    fields = dict.fromkeys(names.split(), number) | {"action": "drop"}
    client, skipped = login(cast.admin), {"logout", "excel", "template", "export-data"}
    for name, (allowed, arguments) in expectations(term, cast, draft).items():
        if "admin" in allowed and name not in skipped:
            url = reverse(name, args=arguments)
            with transaction.atomic():
                assert client.get(url, fields).status_code < 500, name
                assert client.post(url, fields).status_code < 500, name
                transaction.set_rollback(True)


def test_a_coordinator_sees_the_whole_grid_but_only_their_own_students(
    cast, draft, login, workbook
):
    client, stranger = (
        login(cast.coordinator),
        models.Student.objects.filter(course__code="DIR").first(),
    )
    assert "DIR 1º A" in client.get(reverse("grid", args=[draft.pk]), {"key": "DIR"}).text
    for url in (reverse("student-list"), reverse("grades", args=[draft.pk])):
        assert "Estudante fictício 0001" in client.get(url).text
        assert stranger.name not in client.get(url).text
    for url in (
        reverse("excel", args=[draft.pk]),
        reverse("enrolments", args=[draft.pk]),
        reverse("export-data"),
        reverse("student-list") + "?export",
    ):
        cells = {
            cell for sheet in workbook(client.get(url)) for row in sheet.values for cell in row
        }
        assert "00001" in cells
        assert stranger.code not in cells


def test_a_coordinator_cannot_save_the_colleges_settings_or_another_courses_class(
    cast, draft, login
):
    client, theirs = login(cast.coordinator), draft.classes.filter(course__code="DIR").first()
    assert (
        client.post(reverse("week")).status_code
        == client.post(reverse("comfort")).status_code
        == 403
    )
    assert (
        client.post(
            reverse("edit-grid", args=[draft.pk]),
            {"action": "pin", "uid": theirs.uid, "edition": 0},
        ).status_code
        == 403
    )


@pytest.mark.parametrize(
    ("path", "body"),
    [("rules", {"periods_ahead": 3}), ("disciplines", [{"code": "DIR-102", "name": "Outra"}])],
)
def test_the_api_lets_a_coordinator_change_neither_the_terms_rules_nor_another_course(
    path, body, term, cast, client
):
    def status(user):
        headers = {"Authorization": f"Bearer {issue_token(user, 'sync')}"}
        url = f"/api/v1/terms/{term.pk}/{path}"
        return client.post(url, body, "application/json", headers=headers).status_code

    assert (status(cast.coordinator), status(cast.admin)) == (422, 200)


def test_nobody_renames_or_deletes_a_published_version(admin, published, login):
    for route in ("rename-version", "delete-version"):
        answer = login(admin).post(reverse(route, args=[published.pk]), {"name": "Outro"})
        assert answer.status_code == 403


def test_an_administrator_cannot_take_over_the_system_administrators_account(admin, login):
    system, client = models.User.objects.create_superuser("system"), login(admin)
    assert client.get(reverse("account-edit", args=[system.pk])).status_code == 403
    assert client.post(reverse("new-link", args=[system.pk])).status_code == 404


def test_pages_are_portuguese_until_english_is_chosen_and_allow_no_inline_script(cast):
    client = Client(headers={"Accept-Language": "en-US"})
    page = client.get(reverse("login"))
    assert "Entrar" in page.text
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "unsafe" not in page["Content-Security-Policy"]
    client.post(reverse("set_language"), {"language": "en"})
    assert client.cookies[settings.LANGUAGE_COOKIE_NAME].value == "en"
    assert "Log in" in client.get(reverse("login")).text


def test_a_transferred_student_leaves_the_old_coordinators_lists_and_exports(
    term, cast, published, login, workbook
):
    models.Student.objects.filter(code="00001").update(course=cast.other.courses.get())
    for user, sees in ((cast.coordinator, False), (cast.other, True)):
        client, name = login(user), "Estudante fictício 0001"
        for url in (reverse("grades", args=[published.pk]), reverse("approvals")):
            assert (name in client.get(url).text) == sees
        for route in ("excel", "enrolments", "grades"):
            book = workbook(client.get(reverse(route, args=[published.pk]), {"export": 1}))
            assert any(name in row for sheet in book for row in sheet.values) == sees
        headers = {"Authorization": f"Bearer {issue_token(user, 'sync')}"}
        page = client.get(f"/api/v1/terms/{term.pk}/published/grades", headers=headers)
        assert ('"00001"' in page.text) == sees


@pytest.mark.parametrize("at_once", [True, False], ids=["at once", "one after the other"])
@pytest.mark.parametrize("by", ["suggestions", "form", "spreadsheet"])
def test_a_coordinator_cannot_make_two_of_another_courses_disciplines_equivalent(
    by, at_once, term, cast, login, submit, upload
):
    client = login(cast.coordinator)
    mine, *theirs = models.Discipline.objects.filter(
        code__in=["ADM-102", "DIR-102", "DIR-103"]
    ).order_by("code")

    def link(others):
        pks = [other.pk for other in others]
        if by == "suggestions":
            client.post(reverse("equivalences"), {"discipline": [mine.pk, pks[-1], *pks * at_once]})
        elif by == "form":
            submit(client, reverse("discipline-edit", args=[mine.pk]), equivalents=pks, merge="on")
        else:
            table = f"Código;Equivalentes\nADM-102;{','.join(other.code for other in others)}"
            upload(term, table.encode(), "disciplinas.csv", author=cast.coordinator)

    allowed = [] if at_once else theirs[:1]
    if allowed:
        link(allowed)
    link(theirs)
    assert list(mine.equivalents.all()) == allowed
