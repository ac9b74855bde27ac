"""Writes the files beside it: two terms of a small fictional college, as the released commit
stores them, and what that commit answers about them. No table is left empty.

It runs on that commit alone, and before March 2027. From a checkout of it, with an empty data
folder:

    FAGOC_DATA_DIR=$(mktemp -d) PYTHONPATH=. .venv/bin/python PATH/write.py
"""

import gzip
import inspect
import json
import os
import re
import sqlite3
from argparse import ArgumentParser
from contextlib import ExitStack
from copy import deepcopy
from datetime import date
from enum import Enum
from importlib import import_module
from pathlib import Path

import django

from tests.support.mail_server import mail_server
from tests.support.provider import running_provider

stack = ExitStack()
os.environ |= stack.enter_context(running_provider()).environment | {
    "DJANGO_SETTINGS_MODULE": "fagoc_timetable.settings",
    "FAGOC_SECRET_KEY": "fictional",
    "EMAIL_URL": f"smtp://127.0.0.1:{stack.enter_context(mail_server()).server_address[1]}",
}
django.setup()

from axes.models import AccessFailureLog, AccessLog
from django.apps import apps
from django.conf import settings
from django.contrib import admin as admin_site
from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command, load_command_class
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve, reverse
from django.utils import timezone
from rq import SimpleWorker

import solver
from courses import models
from courses.accounts import invitations
from courses.accounts.access import Access
from courses.api.tokens import issue_token
from courses.curriculum.deleting import delete_records
from courses.cycle.results import Results
from courses.dates.timeline import timeline_of
from courses.db.revisions import data_changed
from courses.diary.changes import changing
from courses.diary.make_ups import MakeUps
from courses.diary.substitutes import substitutes_for
from courses.exporting.data import data_workbook
from courses.importing.problem_file import import_problem
from courses.importing.undoing import last_import
from courses.jobs import queues
from courses.planning import plans
from courses.planning.options import ClassSizes, PlanOptions
from courses.reviewing.topics import Topic
from courses.scheduling import runs
from courses.scheduling.drafts import copy_version, editing
from courses.scheduling.loading import term_data
from courses.scheduling.versions import published_version
from courses.views.screens import SCREENS
from fagoc_timetable.cli import COMMANDS
from fagoc_timetable.processes import EmbeddedQueue
from tests.support.problems import discipline, problem, professor, student

HERE = Path(__file__).parent
PASSWORD = "uma senha comprida"
ROLES = {"administrator": "admin", "coordinator": "coordenacao"}
ROLES |= {"professor": "p1@example.edu", "student": "E1"}
DATA_COMMANDS = "import_problem export_problem import_spreadsheet export_solution backup restore"


def first_problem():
    """Nursing has halves, subgroups in laboratories, a team and electives. Its first period shares
    a class with Administration, and each course has its own Portuguese."""

    def subject(key, name, load=2, period=1, **more):
        course = key[:3]
        return discipline(key, load, f"{period}-{course}", nome=name, curso=course, **more)

    def pupil(key, course, period, passed=(), **more):
        owed = [one["id"] for one in wholes if one["curso"] == course and one["id"] not in passed]
        more |= {"nome": f"Estudante fictício {key}", "cursadas": list(passed)}
        return student(key, owed, f"{period}-{course}", **more)

    joint = [{"curso": "ADM", "periodo": "1-ADM", "turma": "A"}]
    laboratory = {"curso": "ENF", "periodo": "1-ENF", "turma": "A", "tipoSala": "lab"}
    wholes = [
        subject("ENF-ANA", "Anatomia", sala="Sala 1"),
        subject("ENF-SEM", "Semiologia", 3, aulas=[3], docentes=2),
        subject("ENF-ETI", "Ética", 1, regime="quinzenal", turmasConjuntas=joint),
        subject("ENF-HIS", "História", 1, regime="quinzenal", metade=2),
        subject("ENF-MET", "Metodologia", cargaSemHorario=2),
        subject("ENF-POR", "Português", period=2, equivalentes=["ADM-POR"]),
        subject("ENF-FIS", "Fisiologia", period=2, prerequisitos=["ENF-ANA"]),
        subject("ENF-LIB", "Libras", 1, period=2, regime="bimestral"),
        subject("ENF-ESP", "Espanhol", 1, period=2, regime="bimestral", opcional=True),
        subject("ADM-CAL", "Cálculo", 3, cargaSemHorario=1, substitui=["ADM-MAT"]),
        subject("ADM-TGA", "Teoria geral", corequisitos=["ADM-CAL"], capacidade=3),
        subject("ADM-POR", "Português", period=2),
        subject("ADM-CUS", "Custos", period=2, prerequisitos=[["ADM-CAL", "ADM-TGA"]]),
    ]
    others = [
        subject("ENF-LAB", "Prática", parteDe="ENF-ANA", subturma="G1", tipoSala="lab"),
        {"id": "ENF-LAB-G2", "disciplina": "ENF-LAB", "subturma": "G2", **laboratory},
        subject("ADM-MAT", "Matemática", ofertada=False),
    ]
    nursing = [one["id"] for one in [*wholes, others[0]] if one["curso"] == "ENF"]
    business = [one["id"] for one in wholes if one["curso"] == "ADM"]
    staff = [
        professor("P1", nursing, maxDias=4, disciplinasPreferidas=["ENF-ANA"]),
        professor("P2", nursing, creditoMaximo=12),
        professor("P3", [*business, "ENF-POR"], maxPorDia=4),
        professor("P4", business),
        professor("P5", ["ENF-SEM"]),
    ]
    wholes[1]["professoresFixos"] = ["P1", "P5"]
    first_period = [one["id"] for one in wholes if one["periodo"] == "1-ENF"]
    electives = [{"disciplinas": ["ENF-LIB", "ENF-ESP"], "quantas": 1}]
    students = [
        *(pupil(f"E{n}", "ENF", 1, optativas=electives) for n in range(1, 5)),
        *(pupil(f"E{n}", "ENF", 2, first_period, optativas=electives) for n in (5, 6)),
        *(pupil(f"A{n}", "ADM", 1) for n in range(1, 5)),
        pupil("A5", "ADM", 2, ["ADM-CAL"], removidas=["ADM-CUS"]),
    ]
    rooms = [
        {"id": "Sala 1", "capacidade": 40, "disponibilidade": [[1, 1, 1, 1, 0]] * 4},
        *({"id": f"Lab {n}", "tipo": "lab", "capacidade": 2} for n in (1, 2)),
    ]
    return problem(wholes + others, staff, students, days=5, salas=rooms, adiantamento=0)


def college():
    term = import_problem(first_problem(), "2027-1")
    term.starts, term.ends = date(2027, 3, 1), date(2027, 5, 28)
    term.availability_deadline = term.starts
    term.save()
    term.holidays.create(day=date(2027, 4, 21), name="Tiradentes")
    term.cohorts.update(shift=term.shifts.create(name="Noite", slots=2**20 - 1))
    personal = models.ElectiveGroup.objects.all()
    electives = list(personal[0].disciplines.all())
    personal.delete()
    for curriculum in models.Curriculum.objects.all():
        own = curriculum.course.disciplines.filter(part_of=None, replaced_by=None)
        for number in (1, 2):
            period, _ = curriculum.periods.get_or_create(number=number)
            period.disciplines.set(own.filter(period=number))
        curriculum.course.students.update(curriculum=curriculum)
        if curriculum.course.code == "ENF":
            group = curriculum.elective_groups.create(name="Optativas", required=1)
            group.disciplines.set(electives)
    for person in [*models.Student.objects.all(), *models.Professor.objects.all()]:
        person.email = f"{'unknown' if person.code == 'E4' else person.code.lower()}@example.edu"
        person.save()
    data_changed()
    return term


def accounts():
    """Everyone logs in through the form, and somebody fails to."""
    admin = models.User.objects.create_superuser("admin")
    coordinator = models.User.objects.create_user("coordenacao", role="coordinator")
    coordinator.courses.set(models.Course.objects.filter(code="ENF"))
    for role in (models.Role.PROFESSOR, models.Role.STUDENT):
        invitations.create_accounts(role)
    clients = {}
    for role, name in ROLES.items():
        user = models.User.objects.get(username=name)
        user.set_password(PASSWORD)
        user.feed_secret = f"fictional-{role}" if role in ("professor", "student") else ""
        user.save()
        clients[role] = Client(headers={"Host": "localhost"})
        post(clients[role], "login", username=name, password=PASSWORD)
    clients["nobody"] = Client(headers={"Host": "localhost"})
    clients["nobody"].post(reverse("login"), {"username": "E2", "password": "errada"})
    account = {"username": "admin", "name": "Administração", "role": "administrator"}
    flags = dict.fromkeys(("is_active", "is_staff", "is_superuser"), "on")
    post(clients["administrator"], "admin:courses_user_change", admin.pk, **account, **flags)
    fill_the_tables_of_libraries(coordinator)
    return admin, clients


def fill_the_tables_of_libraries(user):
    """The application never writes to these."""
    permission = Permission.objects.get(codename="view_run")
    user.user_permissions.add(permission)
    user.groups.create(name="Grupo fictício").permissions.add(permission)
    for log in (AccessLog, AccessFailureLog):
        log.objects.create(username="E2")
    for model in apps.get_app_config("axes").get_models():
        if not model.objects.exists():  # when a failed login expires
            attempt = apps.get_model("axes.AccessAttempt").objects.get()
            model.objects.create(access_attempt=attempt, expires_at=timezone.now())


def post(client, route, *arguments, **form):
    """Send a form, which must be taken."""
    answer = client.post(reverse(route, args=arguments), form, follow=True)
    assert answer.redirect_chain, (route, answer.status_code, answer.text)
    assert not re.search(r'class="[^"]*\berror"', answer.text), (route, answer.text)
    return answer


def work():
    for name in ("solve", "files"):
        SimpleWorker([queues.queue(name)]).work(burst=True, logging_level="ERROR")


def generate(term, admin, **scope):
    chosen = solver.Settings(seconds=600, steps=50_000, threads=1)
    run = runs.start_run(fresh(term), admin, chosen, **scope)
    work()
    assert fresh(run).version, fresh(run).reasons
    return fresh(run).version


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def publish(draft, client, **more):
    courses = list(models.Course.objects.values_list("pk", flat=True))
    post(client, "publish", draft.pk, edition=fresh(draft).edition, course=courses, **more)
    work()


def edited_copy(version, admin):
    """A draft in which one lesson was moved by hand."""
    draft, data = copy_version(version, admin), term_data(fresh(version.term))
    with editing(draft, 0, Access(admin)) as copy:
        lessons = (lesson for key in copy.timetable for lesson in copy.editor.lessons(key))
        hint = next(h for lesson in lessons for h in copy.editor.hints(lesson) if h.way == "free")
        lesson = hint.moves[0].lesson
        copy.move(data.offerings[lesson.offering].uid, lesson.start, hint.target, chain=False)
    return fresh(draft)


def change_lessons(term, admin):
    """A cancellation with its make-up lesson, and a substitute."""
    uid = term.offerings.get(discipline__code="ENF-ANA").uid
    first, second, *_ = timeline_of(fresh(term)).of_class(uid)
    with changing(term, uid, Access(admin)) as diary:
        diary.cancel(first.day, first.start, "Congresso")
    with changing(term, uid, Access(admin)) as diary:
        other = substitutes_for(diary.timeline, second)[0].teacher
        diary.name_substitute(second.day, second.start, "", other.code, "")
    with changing(term, uid, Access(admin)) as diary:
        time = MakeUps(diary.timeline, uid).proposals(2, first.day)[0].time
        diary.add_make_up(time.day, time.start, 2, "")
    work()


def teach_the_first_term(term, admin, clients):
    office = clients["administrator"]
    post(office, "settle-step", "times")
    post(office, "invitations", action="mail")
    post(office, "term-weeks", date="2027-04-05", parity="odd")
    post(office, "term-weeks", date="2027-04-19", second_half="on")
    post(office, "term-weeks", teaching_weeks=12)
    publish(generate(term, admin), office)
    generate(term, admin, base=published_version(term), courses=models.Course.objects.all()[:1])
    publish(edited_copy(published_version(term), admin), office, first_day="2027-04-05")
    change_lessons(term, admin)
    people = models.Student.objects.in_bulk(field_name="code")
    term.responses.create(student=people["E2"], approved=True)
    request = term.responses.create(student=people["E1"], approved=False, note="Pedido")
    post(office, "answer", request.pk, answer="Resposta")
    term.responses.create(student=people["E3"], approved=False, note="Outro pedido")
    post(office, "reminders", action="approval")
    work()
    edited_copy(published_version(term), admin)
    version = published_version(term)
    results = Results(version, version.grades.all())
    for code, failing in (("ENF-SEM", ["E1", "E2"]), ("ADM-CAL", ["A1"])):
        outcomes = {people[one].pk: "failed" for one in failing}
        results.record(version.classes.get(code=code).uid, outcomes, admin)
    post(office, "pass-the-rest", version.pk)
    delete_records([models.Professor.objects.get(code="P5")])


def prepare_the_second_term(admin, clients):
    """It is published. Then a plan is accepted and a table imported, and both can be undone."""
    office, nursing = clients["administrator"], models.Course.objects.get(code="ENF")
    dates = {"starts": "2027-08-02", "ends": "2027-10-29", "availability_deadline": "2027-07-15"}
    intake = {f"entrants-{nursing.pk}": 3, "fewest_students": 1, "adds_vacancies": "on"}
    post(office, "next-term", name="2027-2", confirm="on", **dates, **intake)
    term = models.Term.objects.get(name="2027-2")
    publish(generate(term, admin), office)
    options = PlanOptions(sizes=ClassSizes(smallest=1), seconds=2)
    plan = plans.start_plan(fresh(term), Access(admin), options)
    work()
    points = plan.points.filter(decisions__kind="merge", decisions__affected__isnull=False)
    point = points.first() or plan.points.filter(decisions__kind="merge").first()
    post(office, "accept-plan", plan.pk, point.pk, all="on")
    work()
    import_table(office, "Matrícula;Disciplina;Situação\nA5;ADM-MAT;QX\n99;ADM-CAL;Aprovado")
    post(office, "reminders", action="availability")  # these letters stay in the queue
    assert last_import.obstacle(models.LastImport.objects.get()) is None
    return term


def import_table(client, text):
    """It has a word that the user must explain, and a stranger's row, which is left out."""
    post(client, "spreadsheets", file=SimpleUploadedFile("histórico.csv", text.encode()))
    work()
    upload = models.Upload.objects.get()
    (doubt,) = [one for one in upload.report["questions"] if "QX" in one["text"]]
    post(client, "upload", upload.pk, **{f"answer-{doubt['id']}": "passed"})
    work()
    post(client, "upload", upload.pk, apply="on", previewed=fresh(upload).report["digest"])
    work()
    assert fresh(upload).report["applied"]


def visits(first, second):
    """A request for every route: who makes it, in which term, and what they send."""
    published = published_version(first)
    draft, run = first.versions.first(), first.runs.first()
    item = published.classes.get(code="ENF-ANA")
    lesson = timeline_of(first).of_class(item.uid)[-1]
    pupil, request = models.Student.objects.get(code="E1"), first.responses.get(student__code="E3")
    plan, upload = second.plans.get(), models.Upload.objects.get()
    decision = models.Decision.objects.filter(accepted=True).first()
    failed = models.Discipline.objects.get(code="ENF-SEM")
    invited = models.User.objects.get(username="E2")

    def get(role, routes, *arguments, term=first, **data):
        for route in routes.split():
            path = reverse(route, args=arguments)
            yield {"role": role, "term": term.pk, "method": "GET", "path": path, "data": data}

    def send(*arguments, **data):
        return (visit | {"method": "POST"} for visit in get(*arguments, **data))

    admin, planner = "administrator", "coordinator"
    yield from get("nobody", "setup login password_reset password_reset_done health")
    yield from get("nobody", "api:openapi-json api:openapi-view api:api-root")
    yield from get("nobody", "oidc_authentication_init oidc_authentication_callback")
    yield from get("nobody", "feed", "fictional-student")
    link = resolve(invitations.one_time_link("", invited))
    yield from get("nobody", link.url_name, *link.kwargs.values())
    yield from send("student", "set_language", language="en")
    yield from send("student", "switch-term logout oidc_logout renew-feed")
    for term in (first, second):
        for role in ("student", "professor"):
            yield from get(role, "home my-week my-print my-excel my-calendar", term=term)
        yield from get(planner, "home version-list latest-grid results lessons-given", term=term)
    yield from get("student", "password_change my-missing my-data")
    yield from send("student", "respond", approve="on")
    yield from get("professor", "my-classes my-availability")
    yield from get(planner, "latest-publish approvals equivalences offerings-from-curricula week")
    yield from get(planner, "grade-rules comfort spreadsheets template export-data tokens")
    yield from get(planner, "reminders term-weeks week-by-dates")
    yield from get(planner, "pick", "discipline", q="ana")
    yield from get(planner, "results-sheet", published.pk)
    yield from get(planner, "class-results", published.pk, item.uid)
    yield from get(planner, "class-dates", item.uid)
    when = {"date": lesson.day.isoformat(), "start": lesson.start}
    yield from get(planner, "lesson", item.uid, **when)
    yield from send(planner, "change-lesson", item.uid, action="cancel", **when)
    yield from send(planner, "pass-the-rest", published.pk)
    for version in (draft, published):
        yield from get(planner, "version review compare grid grades", version.pk)
    yield from get(planner, "verdict publish print excel enrolments classes", draft.pk)
    yield from get(planner, "teaching-hours lost-hours rankings", draft.pk)
    yield from get(planner, "roster", published.pk, item.uid)
    yield from get(planner, "grade", draft.pk, pupil.pk)
    for topic in Topic.values:
        yield from get(planner, "review-rows", draft.pk, topic)
    card = {"uid": item.uid, "edition": draft.edition}
    yield from get(planner, "hints", draft.pk, **card)
    yield from send(planner, "edit-grid", draft.pk, action="pin", **card)
    choice = {"action": "lock", "target": item.uid, "edition": draft.edition}
    yield from send(planner, "change-grade", draft.pk, pupil.pk, **choice)
    yield from send(planner, "graduate", draft.pk, pupil.pk)
    yield from send(admin, "copy-version repair delete-version", draft.pk)
    yield from send(admin, "rename-version", draft.pk, name="Outro nome")
    yield from send(admin, "generate", seconds=30)
    yield from get(admin, "progress", run.pk)
    yield from send(admin, "stop", run.pk)
    yield from get(planner, "history student-data", pupil.pk)
    yield from get(planner, "request", request.pk)
    yield from send(planner, "answer", request.pk, answer="Resposta")
    yield from get(admin, "next-term import-problem export-problem invitations")
    yield from get(admin, "next-term-preview", "expired")
    yield from get(admin, "erase", pupil.pk)
    yield from send(admin, "settle-step", "students")
    yield from send(admin, "new-link", invited.pk)
    yield from send(admin, "no-more-entrants", term=second)
    yield from get(admin, "plan-offerings demand", term=second)
    yield from get(admin, "demand-students", failed.pk, term=second)
    yield from get(admin, "plan plan-progress", plan.pk, term=second)
    yield from get(admin, "plan-point plan-excel", plan.pk, decision.point_id, term=second)
    yield from get(admin, "plan-decision", plan.pk, decision.pk, term=second)
    yield from send(admin, "accept-plan", plan.pk, decision.point_id, term=second, all="on")
    yield from send(admin, "stop-plan undo-plan", plan.pk, term=second)
    yield from get(admin, "upload left-out", upload.pk, term=second)
    yield from send(admin, "undo-import", models.LastImport.objects.get().pk, term=second)
    for screen in SCREENS:
        name, record = screen.slug, screen.model.objects.earliest("pk")
        yield from get(admin, f"{name}-list {name}-add")
        yield from get(admin, f"{name}-edit {name}-delete", record.pk + (name == "account"))
        if screen.bulk_actions:
            action = screen.bulk_actions[0].slug
            yield from send(admin, f"{name}-bulk", action=action, row=record.pk)
    yield from get(admin, "admin:index")
    for model in apps.get_app_config("courses").get_models():
        if admin_site.site.is_registered(model):
            yield from get(admin, f"admin:courses_{model._meta.model_name}_changelist")


def calls(first, second):
    """A request for every operation of the API: its path, and the body if it has one."""
    yield "terms", None
    yield f"runs/{first.runs.first().pk}", None
    yield f"plans/{second.plans.get().pk}", None
    yield f"terms/{second.pk}/candidates", None
    for term in (first, second):
        for path in ("published", "published/classes", "published/grades", "weeks"):
            yield f"terms/{term.pk}/{path}", None
    for path in (
        "published?date=2027-03-10",
        "published/classes?date=2027-03-10&limit=5&offset=2",
        "lessons?last=2027-04-24",
        "lessons?student=E1&first=2027-04-01",
        "lessons?professor=P1",
    ):
        yield f"terms/{first.pk}/{path}", None
    cohort = {"course": "ENF", "period": 2, "group": "A"}
    curriculum = {"course": "ENF", "curriculum": models.Curriculum.objects.first().name}
    new = {"name": "Nome fictício"}
    bodies = {
        "students": [{"code": "E9", **new, **cohort}],
        "histories": [{"student": "E1", "discipline": "ENF-SEM", "outcome": "exempted"}],
        "offerings": [{"discipline": "ADM-CUS", "lessons": [1, 1], **cohort}],
        "professors": [{"code": "P9", "max_days": 2, **new}],
        "disciplines": [{"code": "ENF-NOV", "course": "ENF", "period": 2, "load": 2, **new}],
        "rooms": [{"name": "Lab 1", "capacity": 30}],
        "electives": [{"name": "Optativas", "required": 2, **curriculum}],
        "week": [{"start": f"{hour}:00", "end": f"{hour}:50"} for hour in range(18, 23)],
        "rules": {"rest_hours": 11},
        "runs": {"seconds": 5, "seed": 1, "attempts": 2},
        "plans": {"courses": ["ENF"], "smallest_class": 2, "seconds": 5},
    }
    for path, body in bodies.items():
        yield f"terms/{second.pk}/{path}", body


def route_names(resolver, prefix=""):
    """Django's own admin counts as one."""
    for entry in resolver.url_patterns:
        if not isinstance(entry, URLResolver):
            yield prefix + entry.name
        elif entry.namespace == "admin":
            yield "admin:index"
        else:
            yield from route_names(entry, f"{entry.namespace}:" if entry.namespace else prefix)


def undone(request, *arguments, **options):
    with transaction.atomic():
        answer = request(*arguments, **options)
        transaction.set_rollback(True)
    return answer


def pages(first, second, clients):
    """Each request starts from the stored data, and from the cookies that logging in gave."""
    for visit in visits(first, second):
        if visit["path"] == reverse("switch-term"):
            visit["data"] = {"term": second.pk}
        client = Client(headers={"Host": "localhost"})
        client.cookies = deepcopy(clients[visit["role"]].cookies)
        client.post(reverse("switch-term"), {"term": visit["term"]})
        request = client.get if visit["method"] == "GET" else client.post
        answer = undone(request, visit["path"], visit["data"])
        assert answer.status_code < 400 or visit["path"] == "/api/v1/", (visit, answer)
        assert "?next=" not in answer.get("Location", ""), visit
        yield visit | {"status": answer.status_code}


def answers(first, second, admin, clients):
    token = issue_token(admin, "fictional")
    client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {token}"})
    found = {
        "written_at": timezone.now().isoformat(),
        "token": token,
        "sessions": {role: clients[role].cookies["sessionid"].value for role in ROLES},
        "health": client.get("/health/").json(),
        "openapi": client.get("/api/v1/openapi.json").json(),
        "api": {},
        "api_writes": {},
        "feeds": {
            path: client.get(path).text
            for path in ("/calendar/fictional-student.ics", "/calendar/fictional-professor.ics")
        },
    }
    for path, body in calls(first, second):
        if body is None:
            answer = client.get(f"/api/v1/{path}")
            found["api"][path] = answer.json()
        else:
            answer = undone(client.post, f"/api/v1/{path}", body, "application/json")
            found["api_writes"][path] = {"body": body, "answer": answer.json()}
        assert answer.status_code == 200, (path, answer.text)
    with transaction.atomic():
        post(clients["administrator"], "undo-plan", second.plans.get().pk)
        exported = clients["administrator"].get(reverse("export-problem"))
        found["without_the_plan"] = json.loads(exported.content)
        transaction.set_rollback(True)
    return found


def library():
    """The parameters of each public name, or an enumeration's values."""
    for name in solver.__all__:
        thing = getattr(solver, name)
        if inspect.isclass(thing) and issubclass(thing, Enum):
            yield name, {"values": {member.name: member.value for member in thing}}
        else:
            yield name, {"parameters": list(map(parameter, signature_of(thing)))}


def signature_of(thing):
    return inspect.signature(thing).parameters.values()


def parameter(found):
    described = {"name": found.name, "kind": found.kind.name}
    described["required"] = found.default is found.empty
    is_plain = isinstance(found.default, int | float | str | None)
    return described | ({"default": found.default} if is_plain else {})


def commands():
    """Each public command's arguments. Those that Django gives to all commands are left out."""
    for name in [*COMMANDS, *DATA_COMMANDS.split()]:
        parser = ArgumentParser(add_help=False)
        if name in COMMANDS:
            import_module(f"fagoc_timetable.commands.{name}").add_arguments(parser)
        else:
            load_command_class("courses", name).add_arguments(parser)
        yield name, dict(map(argument, parser._actions))


def argument(action):
    described = {"required": action.required, "nargs": action.nargs}
    if action.choices:
        described["choices"] = list(action.choices)
    if action.dest not in ("threads", "processes"):  # those depend on the machine
        described["default"] = str(action.default)
    return (action.option_strings or [action.dest])[0], described


def write(name, content):
    path = HERE / name
    path.write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)


def write_term(term, admin, folder):
    folder.mkdir(exist_ok=True)
    call_command("export_problem", term.name, out=folder / "problem.json.gz")
    call_command("export_solution", term.name, out=folder / "published.json", published=True)
    (folder / "workbook.xlsx").write_bytes(data_workbook(fresh(term), Access(admin)))


def assert_no_table_is_empty():
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names(cursor)
        empty = [one for one in tables if not cursor.execute(f"SELECT 1 FROM {one}").fetchone()]
    assert not empty, empty


def assert_every_route_is_asked(paths):
    asked = {resolve(path.partition("?")[0]).view_name for path in paths}
    missing = set(route_names(get_resolver())) - asked
    assert not missing, missing


with stack:
    queue = EmbeddedQueue(settings.EMBEDDED_QUEUE)
    stack.callback(queue.stop)
    queue.keep_alive()
    for name in ("solve", "files"):
        stack.enter_context(queues.presence(name))
    call_command("migrate", verbosity=0)
    first = college()
    admin, clients = accounts()
    teach_the_first_term(first, admin, clients)
    second = prepare_the_second_term(admin, clients)
    first, second = fresh(first), fresh(second)
    answered = answers(first, second, admin, clients)
    addresses = list(pages(first, second, clients))
    api_paths = [f"/api/v1/{path}" for path in answered["api"] | answered["api_writes"]]
    assert_every_route_is_asked([*api_paths, *(visit["path"] for visit in addresses)])
    assert_no_table_is_empty()
    write("answers.json.gz", json.dumps(answered).encode())
    write("pages.jsonl", "".join(f"{json.dumps(visit)}\n" for visit in addresses).encode())
    surface = {"library": dict(library()), "commands": dict(commands())}
    write("surface.json.gz", json.dumps(surface).encode())
    write_term(first, admin, HERE)
    write_term(second, admin, HERE / second.name)
    call_command("backup", HERE / "college.backup")
    database = sqlite3.connect(settings.DATABASES["default"]["NAME"])
    database.execute("VACUUM")
    write("fagoc.sqlite3.gz", database.serialize())
