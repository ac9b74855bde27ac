"""A small fictional college, a fixed cast of users, and a real queue."""

import io
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.conf import settings
from django.db import transaction
from django.test import Client
from django.utils import translation
from openpyxl import load_workbook
from rq import SimpleWorker

from courses import models
from courses.accounts.permissions import Access
from courses.accounts.sessions import PASSWORD_BACKEND
from courses.db.revisions_and_locks import data_changed
from courses.importing.uploads import work_on
from courses.jobs import queues
from courses.operations.demo import load_demo_college
from courses.problem.term_data import term_data
from courses.versions import publishing, storing
from fagoc_timetable.processes import EmbeddedQueue
from tests.support.dated import dated, today  # noqa: F401
from tests.support.planning import planned, start_plan  # noqa: F401
from tests.support.problems import quick
from tests.support.server import wait_for


@pytest.fixture(scope="session")
def queue_server():
    server = EmbeddedQueue(settings.EMBEDDED_QUEUE)
    server.keep_alive()
    yield
    server.stop()


@pytest.fixture(autouse=True)
def _database_and_empty_queue(db, queue_server):
    queues.queue("solve").connection.flushall()


@pytest.fixture(autouse=True)
def _default_language():
    """A request leaves its language active on the thread."""
    translation.deactivate()


@pytest.fixture
def worker(monkeypatch):
    """Gives a queue a worker, as a function that does the jobs that are waiting."""
    monkeypatch.setattr(SimpleWorker, "_install_signal_handlers", lambda worker: None)
    with ExitStack() as stack:

        def worker(name):
            stack.enter_context(queues.presence(name))
            wait_for(lambda: queues.obstacle(name) is None)
            queue = queues.queue(name)
            return lambda: SimpleWorker([queue], job_class=queue.job_class).work(
                burst=True, logging_level="ERROR"
            )

        yield worker


@pytest.fixture(scope="session")
def college_rows(django_db_setup, django_db_blocker):
    """The small college is built once. Inserting its rows again is far quicker."""
    with django_db_blocker.unblock(), transaction.atomic():
        load_demo_college(size=2, cohort_size=6)
        tables = apps.get_app_config("courses").get_models(include_auto_created=True)
        rows = {model: list(model.objects.order_by("pk")) for model in tables}
        transaction.set_rollback(True)
    return rows


@pytest.fixture
def term(college_rows):
    with transaction.atomic():
        for model, rows in college_rows.items():
            model.objects.bulk_create(rows)
    data_changed()  # so that nothing that another test cached is found
    return models.Term.objects.latest("pk")


@pytest.fixture
def admin():
    return models.User.objects.create_user(
        "admin", password="a long password", role="administrator"
    )


@pytest.fixture
def cast(term, admin):
    """`coordinator` has the course ADM, and `other` has DIR."""
    users = {"admin": admin}
    for name, role in (
        ("coordinator", "coordinator"),
        ("other", "coordinator"),
        ("professor",) * 2,
        ("student",) * 2,
    ):
        users[name] = models.User.objects.create_user(name, role=role)
    users["coordinator"].courses.set(models.Course.objects.filter(code="ADM"))
    users["other"].courses.set(models.Course.objects.filter(code="DIR"))
    models.Professor.objects.filter(code="P001").update(user=users["professor"])
    models.Student.objects.filter(code="00001").update(user=users["student"])
    return SimpleNamespace(**users)


@pytest.fixture
def login():
    def login(user):
        client = Client()
        client.force_login(user, PASSWORD_BACKEND)
        client.cookies[settings.LANGUAGE_COOKIE_NAME] = "en"
        return client

    return login


@pytest.fixture
def generate():
    def generate(term, **options):
        data = term_data(term)
        result = quick(data.problem, **{"steps": 5000} | options)
        return storing.save_version(
            data, result.timetable, result.grades, origin="generated", bound=result.bound
        )

    return generate


@pytest.fixture
def draft(term, cast, generate):
    return generate(term)


@pytest.fixture
def publish(admin):
    def publish(draft):
        draft.refresh_from_db()
        return publishing.publish(draft, draft.edition, Access(admin).course_ids, admin)

    return publish


@pytest.fixture
def published(draft, publish):
    return publish(draft)


@pytest.fixture
def upload(admin):
    def upload(term, content, name="file.csv", author=admin, applying=True, **choices):
        term = models.Term.objects.get(pk=term.pk)
        row = models.Upload.objects.create(
            term=term, author=author, name=name, content=content, applying=applying, choices=choices
        )
        work_on(row)
        row.refresh_from_db()
        return row.report

    return upload


@pytest.fixture
def tables(upload):
    def tables(term, /, **texts):
        """Import each named table from a CSV, given with | between its rows."""
        for name, rows in texts.items():
            report = upload(term, rows.replace("|", "\n").encode(), sheets={"0": {"table": name}})
            assert report["faults"] == []
        return report

    return tables


@pytest.fixture
def workbook():
    return lambda response: load_workbook(io.BytesIO(response.content))


@pytest.fixture
def submit():
    def submit(client, url, form=None, **changes):
        """Post a page's form as a browser would, with some fields changed."""
        form = form or client.get(url).context["form"]
        values = {field.name: field.value() for field in form}
        data = {k: v for k, v in values.items() if v is not None and v is not False}
        return client.post(url, data | changes)

    return submit
