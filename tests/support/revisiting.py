"""Make a release's recorded requests again, from inside an installation that holds its database.

Each request is rolled back, so all of them start from what the release stored.
"""

import gzip
import json
from contextlib import contextmanager
from pathlib import Path

from django.db import transaction
from django.test import Client

from courses.jobs import queues

_client = Client(headers={"Host": "localhost"}, raise_request_exception=False)
"""One serves all, since each new client lists every static file."""


@contextmanager
def rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def browser(session, term):
    """With the cookie of a session that the release made, or with None, logged out."""
    _client.cookies.clear()
    if session:
        _client.cookies["sessionid"] = session
        _client.post("/terms/switch/", {"term": term})
    return _client


@rolled_back()
def visit(page, sessions):
    """A redirect is followed, unless the release gave one too."""
    client = browser(sessions.get(page["role"]), page["term"])
    request = client.get if page["method"] == "GET" else client.post
    answer = request(page["path"], page["data"], follow=page["status"] != 302)
    places = [answer.get("Location", ""), *dict(getattr(answer, "redirect_chain", ()))]
    is_sent_to_log_in = any("login/?next=" in place for place in places)
    return page | {"status_now": answer.status_code, "is_sent_to_log_in": is_sent_to_log_in}


@rolled_back()
def call(path, body, token):
    client, headers = browser(None, None), {"Authorization": f"Bearer {token}"}
    return client.post(f"/api/v1/{path}", body, "application/json", headers=headers).json()


@rolled_back()
def problem_without_the_plan(client):
    client.post("/plans/1/undo/")
    return json.loads(client.get("/problem/export/").content)


def revisit(release):
    """Write the outcomes to revisited.json, and the first term's workbook beside it."""
    old = json.loads(gzip.decompress(Path(release, "answers.json.gz").read_bytes()))
    pages = map(json.loads, Path(release, "pages.jsonl").read_text().splitlines())
    administrator = old["sessions"]["administrator"]
    with queues.presence("solve"), queues.presence("files"):
        found = {
            "pages": [visit(page, old["sessions"]) for page in pages],
            "api_writes": {
                path: call(path, asked["body"], old["token"])
                for path, asked in old["api_writes"].items()
            },
            "health": browser(None, None).get("/health/").json(),
            "without_the_plan": problem_without_the_plan(browser(administrator, 2)),
        }
    Path("revisited.json").write_text(json.dumps(found))
    workbook = browser(administrator, 1).get("/spreadsheets/export/")
    Path("workbook.xlsx").write_bytes(workbook.content)
