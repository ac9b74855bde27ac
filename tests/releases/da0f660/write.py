"""Writes the files beside it: a small fictional college, as the released commit stores it.

It runs on that commit alone. From a checkout of it, with an empty data folder:

    FAGOC_DATA_DIR=$(mktemp -d) PYTHONPATH=. .venv/bin/python PATH/write.py
"""

import gzip
import json
import os
import sqlite3
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "fagoc_timetable.settings"
django.setup()

from django.conf import settings
from django.core.management import call_command
from django.test import Client

from courses import invitations, models
from courses.access import Access
from courses.api.tokens import issue_token
from courses.clock import FAGOC_EVENING, Clock
from courses.demo import load_demo_college
from courses.exporting.data import data_workbook
from courses.revisions import data_changed
from courses.scheduling import publishing, versions
from courses.scheduling.drafts import copy_version, editing
from courses.scheduling.loading import term_data
from courses.scheduling.terms import set_clock
from solver import Settings, solve
from solver.fagoc_json import solution_document

HERE = Path(__file__).parent
API_PATHS = [
    "terms",
    "terms/1/published",
    "terms/1/published/classes",
    "terms/1/published/grades",
]


def college():
    term = load_demo_college(size=2, cohort_size=3)
    term.name = "2027-1"
    term.save()
    # This release takes the five minutes before 19:00 for a break, and lets students study ahead.
    set_clock(term, Clock(6, (("18:05", "18:55"), *FAGOC_EVENING)))
    models.Discipline.objects.filter(period=2).update(min_period=0)
    joint, in_a_laboratory = term.offerings.all()[:2]
    joint.joint_cohorts.add(term.cohorts.get(course__code="DIR", period=1))
    term.offerings.get(discipline__code="DIR-101").delete()
    in_a_laboratory.room = models.Room.objects.create(name="Laboratório 1")
    in_a_laboratory.capacity = 40
    in_a_laboratory.save()
    models.Professor.objects.filter(code__in=["P001", "P002"]).update(name="Docente homônimo")
    term.choices.create(
        kind="removed",
        student=models.Student.objects.get(code="00002"),
        discipline=models.Discipline.objects.get(code="ADM-103"),
    )
    data_changed()
    return term


def accounts():
    """With what this release lets happen: a second account, a stale address, a deleted student."""
    admin = models.User.objects.create_superuser("admin", password="uma senha comprida")
    coordinator = models.User.objects.create_user(
        "coordenacao", "docente@example.edu", role="coordinator"
    )
    coordinator.courses.set(models.Course.objects.filter(code="ADM"))
    models.Professor.objects.filter(code="P001").update(email="docente@example.edu")
    models.Student.objects.filter(code="00001").update(email="errado@example.edu")
    for role in (models.Role.PROFESSOR, models.Role.STUDENT):
        invitations.create_accounts(role)
    models.Student.objects.filter(code="00001").update(email="certo@example.edu")
    models.Student.objects.get(code="00005").delete()
    models.User.objects.filter(username="00001").update(feed_secret="fictional-feed")
    return admin


def publish(term, admin):
    data = term_data(term)
    result = solve(data.problem, Settings(seconds=600, steps=100_000, threads=1))
    draft = versions.save_version(
        data, result.timetable, result.grades, origin="generated", bound=result.bound
    )
    published = publishing.publish(draft, 0, Access(admin).course_ids, admin)
    student = models.Student.objects.get(code="00001")
    term.responses.create(student=student, approved=False, note="Pedido", answer="Resposta")
    with editing(copy_version(published, admin), 0, Access(admin)) as copy:
        lessons = (lesson for key in copy.timetable for lesson in copy.editor.lessons(key))
        hint = next(h for lesson in lessons for h in copy.editor.hints(lesson) if h.way == "free")
        lesson = hint.moves[0].lesson
        copy.move(data.offerings[lesson.offering].uid, lesson.first, hint.target, chain=False)
    return solution_document(data.problem, result)


def answers(admin):
    token, client = issue_token(admin, "fictional"), Client(headers={"Host": "localhost"})
    headers = {"Authorization": f"Bearer {token}"}
    return {
        "token": token,
        "openapi": client.get("/api/v1/openapi.json").json(),
        "api": {path: client.get(f"/api/v1/{path}", headers=headers).json() for path in API_PATHS},
        "feed": client.get("/calendar/fictional-feed.ics").text,
    }


def write(name, content):
    (HERE / name).write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)


call_command("migrate", verbosity=0)
term = college()
admin = accounts()
write("published.json", json.dumps(publish(term, admin)).encode())
write("answers.json.gz", json.dumps(answers(admin)).encode())
write("workbook.xlsx", data_workbook(models.Term.objects.get(), Access(admin)))
call_command("export_problem", "2027-1", out=HERE / "problem.json.gz")
call_command("backup", HERE / "college.backup")
database = sqlite3.connect(settings.DATABASES["default"]["NAME"])
database.execute("VACUUM")
write("fagoc.sqlite3.gz", database.serialize())
