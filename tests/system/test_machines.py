"""The layout of compose.yaml: processes that share no folder, only a database and a queue."""

from contextlib import ExitStack
from urllib.parse import urlsplit

from fagoc_timetable.processes import EmbeddedQueue
from fagoc_timetable.storage import queue_socket
from tests.support.server import Installation, Visitor, wait_for


def test_workers_elsewhere_do_the_jobs_and_no_file_waits_behind_a_solve(tmp_path, new_database):
    socket = queue_socket(tmp_path)
    shared = {
        "DATABASE_URL": new_database() or f"sqlite:///{tmp_path}/db.sqlite3",
        "REDIS_URL": f"unix://{socket}",
        "FAGOC_SECRET_KEY": "the same on every machine",
    }
    with ExitStack() as stack:
        queue = EmbeddedQueue(socket)
        stack.callback(queue.stop)
        queue.keep_alive()
        web = stack.enter_context(Installation(tmp_path / "web", **shared))
        web.start("--demo", "--no-workers")
        for name in ("solve", "files"):
            machine = stack.enter_context(Installation(tmp_path / name, **shared))
            machine.process = machine.spawn("worker", "--queue", name)
        wait_for(lambda: all(web.get("/health/")["workers"].values()))
        token, admin = web.token(), Visitor(web, "admin")
        web.get("/api/v1/terms/1/runs", {"seconds": 600}, token)

        def run():
            return web.get("/api/v1/runs/1", token=token)

        wait_for(lambda: run()["hours"])
        sent = admin.post("/spreadsheets/", files={"file": ("cursos.csv", "Sigla;Nome\nMED;Med")})
        wait_for(lambda: 'name="apply"' in admin.get(urlsplit(sent.url).path).text)
        assert admin.get("/spreadsheets/export/").content.startswith(b"PK")
        assert run()["state"] == "running"
        admin.post("/runs/1/stop/")
        assert wait_for(lambda: run()["version"]) == 1
