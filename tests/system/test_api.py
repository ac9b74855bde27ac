import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from socket import create_connection
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import pytest

from tests.support.server import Installation, wait_for


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("api")).with_demo() as app:
        app.secret = app.start("--demo").token()
        app.get("/api/v1/terms/1/runs", {"seconds": 1}, app.secret)
        wait_for(lambda: app.get("/api/v1/runs/1", token=app.secret)["version"])
        app.python(
            "from courses.versions.publishing import publish\npublish(Version.objects.get(), 0, "
            "range(1, 7), User.objects.first())"
        )
        yield app


def test_the_nightly_sync_example_works(app):
    (app.folder / "s.csv").write_text(
        "code,name,course,period,group\n00999999,Estudante fictício,ADM,1,A\n"
    )
    (app.folder / "h.csv").write_text("student,discipline,outcome\n00999999,ADM-102,failed\n")
    script = Path(__file__).parents[2] / "examples/nightly_sync.py"
    done = subprocess.run(
        [sys.executable, script, app.url, "s.csv", "h.csv"],
        cwd=app.folder,
        env={"FAGOC_TOKEN": app.secret},
        capture_output=True,
        text=True,
    )
    assert done.stderr.count("'added': 1") == 2, done.stderr
    assert "00001,ADM-102" in done.stdout


def test_a_body_sent_in_chunks_is_read_whole(app):
    chunks = iter([b'[{"code": "00002",', b" " * 3_000_000, b'"limit": 4}]'])
    headers = {"Authorization": f"Bearer {app.secret}"}
    with urlopen(Request(f"{app.url}/api/v1/terms/1/students", chunks, headers)) as answer:
        assert json.load(answer)["changed"] == 1


def test_idle_connections_hold_up_nobody(app):
    address = urlsplit(app.url)
    with ExitStack() as stack:
        for _ in range(40):
            slow = stack.enter_context(create_connection((address.hostname, address.port)))
            slow.sendall(b"GET /health/ HTTP/1.1\r\n")
        assert app.answers()


def test_schemathesis_finds_no_server_error(app):
    (app.folder / "schemathesis.toml").write_text('[parameters]\n"path.term" = 1\n')
    options = "--checks not_a_server_error,response_schema_conformance"
    options += " --max-examples 25 --seed 1 --phases coverage,fuzzing"
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{app.url}/api/v1/openapi.json",
        *options.split(),
    ]
    done = subprocess.run(
        [*command, "-H", f"Authorization: Bearer {app.secret}"],
        cwd=app.folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-4000:]
