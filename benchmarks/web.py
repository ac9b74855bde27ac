"""The running application, on loopback: pages, hints, Excel, a crowd of students, a large import.

python -m benchmarks.web FILE [--crowd] [--history-rows 1000000]
"""

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial
from statistics import median
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import django
from django.conf import settings

from benchmarks.crowd import read_weeks

STUDENTS = 200
VIEWS_A_SECOND = 200
CROWD_SECONDS = 30
AIM_SECONDS = 0.5
"""95% of the students' views should take less."""
WAITING_LOGINS = 40
TERM_SO_FAR = timedelta(weeks=10)
"""The term is half over, so that pages show real dates."""


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def fetch(site: str, session: str, path: str) -> bytes:
    with urlopen(Request(site + path, headers={"Cookie": f"sessionid={session}"})) as answer:
        if "/login/" in answer.url:
            raise RuntimeError("not logged in")
        return answer.read()


def session_of(user: Any) -> str:
    from django.test import Client

    from courses.accounts.sessions import PASSWORD_BACKEND

    client = Client()
    client.force_login(user, PASSWORD_BACKEND)
    return client.cookies[settings.SESSION_COOKIE_NAME].value


def finish(run: Any) -> None:
    while run.is_active:
        time.sleep(0.1)
        run.refresh_from_db()


def time_page(get: Callable[[str], object], path: str) -> None:
    first, *later = (1000 * timed(partial(get, path)) for _ in range(6))
    print(f"{path:58} first {first:6.0f} ms, then {median(later):6.0f} ms")


def version_pages(draft: Any, student: int, uid: str) -> list[str]:
    from courses.review.item_names import Topic
    from courses.review.student_filters import GRADE_SITUATIONS

    tabs = [
        *("", "grid/", "grid/?by=course&key=*", "grid/?by=cohort", "review/", "verdict/"),
        *(f"review/{topic}/" for topic in Topic.values),
        *("classes/", f"classes/{uid}/", "teaching-hours/", "teaching-hours/?export"),
        *("students/", f"students/{student}/"),
        *(f"students/?situation={situation}" for situation, _label in GRADE_SITUATIONS),
        *("lost-hours/", "lost-hours/rankings/", "publish/"),
    ]
    return [f"/versions/{draft.pk}/{tab}" for tab in tabs]


def pages(site: str, admin: Any, draft: Any, published: Any) -> None:
    """A first view finds what earlier pages left in the caches, as a user's would."""
    from courses import models
    from courses.review.student_filters import Situation
    from solver.model import slots_of

    get, grade = partial(fetch, site, session_of(admin)), published.grades.order_by("-hours")[0]
    base, student = f"/versions/{draft.pk}/", grade.student_id
    taught = published.classes.filter(uid__in=list(grade.classes), whole_code="")[0]
    asked = models.Response.objects.create(term=draft.term, student_id=student, approved=False)
    lists = "courses disciplines curricula professors students cohorts offerings versions approvals"
    for path in [
        *("/", "/professors/1/", "/curricula/1/", "/disciplines/equivalences/"),
        f"/students/{student}/history/",
        *(f"/{name}/" for name in lists.split()),
        *(f"/students/?situation={situation}" for situation in Situation.values),
        *version_pages(draft, student, taught.uid),
        f"/approvals/{asked.pk}/",
        f"/approvals/{asked.pk}/?action=remove&target={taught.uid}&reason=",
        *("/reminders/", "/results/", f"/results/{published.pk}/classes/{taught.uid}/"),
        *("/lessons/", "/lessons/week/", f"/lessons/classes/{taught.uid}/", "/week/dates/"),
        f"/versions/{published.pk}/teaching-hours/?export",
        "/terms/next/",
    ]:
        time_page(get, path)
    rollover_preview(site, session_of(admin))
    own_pages(site, taught.professor, models.Role.PROFESSOR, ["/me/", "/me/classes/"])
    own_pages(site, grade.student, models.Role.STUDENT, ["/me/", "/me/missing/"])
    hints = [
        timed(
            partial(get, f"{base}grid/hints/?edition=0&uid={c.uid}&first={next(slots_of(c.slots))}")
        )
        for c in draft.classes.all()[:41]
    ]
    print(f"hints: slowest {max(hints):.3f} s, median {median(hints):.3f} s")


def own_pages(site: str, person: Any, role: str, paths: list[str]) -> None:
    from courses import models

    user = models.User.objects.create(username=role, role=role)
    type(person).objects.filter(pk=person.pk).update(user=user)
    print(f"as a {role}:")
    for path in paths:
        time_page(partial(fetch, site, session_of(user)), path)


def rollover_preview(site: str, session: str) -> None:
    """The page answers at once, and then asks for the preview until a worker has made it."""
    token, began = "x" * 32, time.perf_counter()
    headers = {"Cookie": f"sessionid={session}; csrftoken={token}", "X-CSRFToken": token}
    with urlopen(Request(f"{site}/terms/next/", b"name=next", headers)) as answer:
        (path,) = re.findall(r'hx-get="(/terms/next/[^"]+)"', answer.read().decode())
    answered = time.perf_counter() - began
    while not (preview := fetch(site, session, path)):
        time.sleep(0.1)
    if b'name="confirm"' not in preview:
        raise RuntimeError("the preview failed")
    print(
        f"the rollover's preview: the page answers in {1000 * answered:.0f} ms, "
        f"and is complete in {time.perf_counter() - began:.1f} s"
    )


def crowd(site: str, term: Any, admin: Any) -> None:
    """Students read their week, for the first time since it was published, while a solve runs."""
    from courses import models
    from courses.accounts import invitations
    from courses.jobs.stopping_searches import request_stop
    from courses.runs import starting
    from solver import Settings

    invitations.create_accounts(models.Role.STUDENT)
    users = list(models.User.objects.filter(role="student"))
    readers = random.Random(0).sample(users, min(STUDENTS, len(users)))
    sessions = [session_of(user) for user in readers]
    # Many attempts, one after another, since one may be proved optimal within seconds.
    run = starting.start_run(term, admin, Settings(seconds=120), attempts=100)
    while not run.attempts.exclude(hours=None).exists():
        time.sleep(0.1)
    outcome = read_weeks(site, sessions, VIEWS_A_SECOND, CROWD_SECONDS)
    met = not outcome.failures and outcome.percentile_95 < AIM_SECONDS
    print(
        f"{VIEWS_A_SECOND} views a second offered for {CROWD_SECONDS} s during a solve: "
        f"{outcome.rate:.1f} a second achieved, 95th percentile {outcome.percentile_95:.3f} s, "
        f"{outcome.failures} failed. The aim is {'met' if met else 'missed'}."
    )
    run.refresh_from_db()
    if not run.is_active:
        raise RuntimeError("the solve ended before the students did")
    request_stop(run)
    finish(run)


def during_a_long_write(site: str) -> None:
    """A student's page while the database's lock is held and logins wait for it."""
    from django.db import transaction

    from courses import models

    student = models.User.objects.filter(role="student")[0]
    student.set_password("benchmark")
    student.save()
    view, token = partial(fetch, site, session_of(student), "/me/"), "x" * 32
    form = urlencode({"username": student.username, "password": "benchmark"}).encode()
    headers = {"Cookie": f"csrftoken={token}", "X-CSRFToken": token}
    idle = median(timed(view) for _ in range(20))
    with ThreadPoolExecutor(WAITING_LOGINS) as pool, transaction.atomic():
        for _ in range(WAITING_LOGINS):
            pool.submit(urlopen, Request(f"{site}/login/", form, headers))
        time.sleep(10)  # until their passwords are checked
        times = [timed(view) for _ in range(20)]
    print(
        f"a student's page while {WAITING_LOGINS} logins wait for a write: median "
        f"{median(times) / idle:.1f} times the idle one, slowest {max(times):.3f} s"
    )


def import_history(term: Any, admin: Any, rows: int) -> None:
    from courses import models
    from courses.importing import uploads
    from courses.models.runs import ACTIVE

    codes = list(models.Discipline.objects.values_list("code", flat=True)[:50])
    course = models.Course.objects.values_list("code", flat=True)[0]
    students = range(rows // len(codes))
    files = {
        "alunos.csv": ["Matrícula;Curso", *(f"B{n};{course}" for n in students)],
        "historico.csv": [
            "Matrícula;Disciplina;Resultado",
            *(f"B{n};{c};Aprovado" for n in students for c in codes),
        ],
    }
    for name, lines in files.items():
        content, began = "\n".join(lines).encode(), time.perf_counter()
        upload = models.Upload.objects.create(
            term=term, author=admin, name=name, content=content, applying=True
        )
        uploads.UploadRunner(upload).enqueue()
        while upload.state in ACTIVE:
            time.sleep(0.5)
            upload.refresh_from_db(fields=["state", "report"])
        print(
            f"{name}, {len(lines) - 1} rows: {time.perf_counter() - began:.1f} s, "
            f"applied: {upload.report.get('applied')}"
        )


def measure(site: str, options: argparse.Namespace) -> None:
    from courses import models
    from courses.importing.problem_file import import_problem
    from courses.jobs import queues
    from courses.runs import starting
    from courses.versions import publishing
    from solver import Settings, read_problem

    importing = timed(lambda: import_problem(read_problem(options.problem).problem, "benchmark"))
    print(f"import: {importing:.1f} s")
    term, admin = models.Term.objects.get(), models.User.objects.create_superuser("admin")
    term.starts, term.ends = date.today() - TERM_SO_FAR, date.today() + TERM_SO_FAR
    term.save()
    while queues.obstacle("solve"):
        time.sleep(0.2)
    time.sleep(3)
    began, run = time.perf_counter(), starting.start_run(term, admin, Settings(seconds=8))
    while not run.attempts.exclude(stage="").exists():
        time.sleep(0.02)
    print(f"from the click to the first progress: {time.perf_counter() - began:.1f} s")
    finish(run)
    draft = term.versions.get()
    courses = set(models.Course.objects.values_list("pk", flat=True))
    published = publishing.publish(draft, 0, courses, admin)
    get = partial(fetch, site, session_of(admin))
    pages(site, admin, draft, published)
    unprepared = timed(partial(get, f"/versions/{published.pk}/lost-hours/rankings/"))
    print(f"rankings that no worker prepared: {unprepared:.3f} s")
    if options.crowd:
        print(f"Excel: {timed(partial(get, f'/versions/{draft.pk}/excel/')):.1f} s")
        crowd(site, term, admin)
        during_a_long_write(site)
    if options.history_rows:
        import_history(term, admin, options.history_rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    parser.add_argument(
        "--crowd", action="store_true", help="also time Excel, and students' views during a solve"
    )
    parser.add_argument("--history-rows", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            FAGOC_DATA_DIR=folder,
            DJANGO_SETTINGS_MODULE="fagoc_timetable.settings",
            DATABASE_URL="",
            REDIS_URL="",
        )
        command = [sys.executable, "-m", "fagoc_timetable", "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                site = next(
                    found[0]
                    for line in server.stdout or ()
                    if (found := re.search(r"http://[\d.:]+", line))
                )
                django.setup()
                measure(site, options)
            finally:
                server.terminate()
                server.communicate()


if __name__ == "__main__":
    main()
