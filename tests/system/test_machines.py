"""The layout of compose.yaml: processes that share no folder, only a database and a queue."""

import os
import signal
from contextlib import ExitStack
from urllib.parse import urlsplit

from fagoc_timetable.processes import EmbeddedQueue
from fagoc_timetable.storage import queue_socket
from tests.support.mail_server import mail_server
from tests.support.server import Installation, Visitor, is_running, wait_for


def test_workers_elsewhere_do_the_jobs_and_no_file_waits_behind_a_solve_or_a_mailing(
    tmp_path, new_database
):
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
        post = stack.enter_context(mail_server())
        shared["EMAIL_URL"] = f"smtp://127.0.0.1:{post.server_address[1]}"
        web = stack.enter_context(Installation(tmp_path / "web", **shared))
        web.start("--demo", "--no-workers")
        for name in ("solve", "files"):
            machine = stack.enter_context(Installation(tmp_path / name, **shared))
            machine.process = machine.spawn("worker", "--queue", name)
        everyone = {"solve": True, "files": True, "mail": True}
        wait_for(lambda: web.get("/health/")["workers"] == everyone)
        web.python("for name in 'abc': User.objects.create_user(name, f'{name}@example.edu')")
        token, admin = web.token(), Visitor(web, "admin")
        web.get("/api/v1/terms/1/runs", {"seconds": 600}, token)

        def run():
            return web.get("/api/v1/runs/1", token=token)

        wait_for(lambda: run()["hours"])
        post.takes_mail.clear()
        admin.post("/accounts/invitations/", {"action": "mail"})
        wait_for(lambda: post.inbox)
        sent = admin.post("/spreadsheets/", files={"file": ("cursos.csv", "Sigla;Nome\nMED;Med")})
        wait_for(lambda: 'name="apply"' in admin.get(urlsplit(sent.url).path).text)
        assert admin.get("/spreadsheets/export/").content.startswith(b"PK")
        assert (run()["state"], len(post.inbox)) == ("running", 1)
        admin.post("/runs/1/stop/")
        assert wait_for(lambda: run()["version"]) == 1

        first_sender = machine.child("--queue mail")
        os.kill(first_sender, signal.SIGTERM)
        post.takes_mail.set()
        wait_for(lambda: machine.child("--queue mail") not in (None, first_sender))
        wait_for(lambda: len(post.inbox) == 3)
        assert [message["To"][0] for message in post.inbox] == ["a", "b", "c"]
        second_sender = machine.child("--queue mail")
        machine.stop()
        assert not is_running(second_sender)
