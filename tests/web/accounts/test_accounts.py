import logging
import re
import sys

import pytest
from axes.models import AccessAttempt
from django.apps import apps
from django.contrib.sessions.models import Session
from django.test import Client, RequestFactory
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.db.change_log import log_addition
from fagoc_timetable.logs import ImpersonalFormatter

NEW_PASSWORD = dict.fromkeys(["new_password1", "new_password2"], "uma senha comprida")


def use(link):
    client = Client()
    page = client.get(link, follow=True)
    return (
        page.context["validlink"]
        and client.post(page.request["PATH_INFO"], NEW_PASSWORD).status_code == 302
    )


def test_only_the_first_visitor_of_a_local_installation_creates_an_administrator(settings):
    fields = {"password1": "uma senha comprida", "password2": "uma senha comprida"}
    for address, name in (
        ("https://horarios.example.edu", "stranger"),
        ("", "first"),
        ("", "second"),
    ):
        settings.PUBLIC_URL = address
        Client().post(reverse("setup"), {"username": name} | fields)
    assert list(models.User.objects.values_list("username", "role")) == [("first", "administrator")]


def test_accounts_are_made_in_bulk_and_each_link_works_once(term, admin, login, workbook):
    client = login(admin)
    for _ in range(2):
        client.post(reverse("invitations"), {"action": "student"})
    rows = list(
        workbook(client.post(reverse("invitations"), {"action": "download"})).active.values
    )[1:]
    assert len(rows) == models.Student.objects.count()
    assert rows[0][1] == "00001"
    assert [use(rows[0][4]), use(rows[0][4])] == [True, False]


def test_forgot_password_works_for_someone_who_was_only_invited(settings, mailoutbox):
    settings.SENDS_MAIL = True
    models.User.objects.create_user("new", "new@example.edu")
    for sent in range(2):  # the second time, there is a password
        Client().post(reverse("password_reset"), {"email": "NEW@example.edu"})
        assert use(re.search(r"http\S+", mailoutbox[sent].body)[0])


def test_five_wrong_passwords_lock_the_login(admin):
    tries = [
        Client().post(reverse("login"), {"username": "admin", "password": word}).status_code
        for word in [*"12345", "a long password"]
    ]
    assert tries == [200] * 4 + [429] * 2


@pytest.mark.parametrize(
    "end",
    [
        lambda: Session.objects.update(expire_date=timezone.now()),
        lambda: Session.objects.all().delete(),
        lambda: models.User.objects.update(is_active=False),
        lambda: models.User.objects.update(password="another"),
    ],
    ids=["expired", "logged out", "deactivated", "new password"],
)
def test_a_session_ends_at_once(end, admin, login):
    client = login(admin)
    assert client.get(reverse("home")).status_code == 200
    end()
    assert "login" in client.get(reverse("home")).url


def test_a_panel_whose_session_has_ended_reloads_the_whole_page():
    answer = Client().get(reverse("my-missing"), headers={"HX-Request": "true"})
    assert (answer.status_code, answer["HX-Refresh"]) == (401, "true")


def test_no_cache_may_keep_a_page_of_someone_who_is_logged_in(admin, login):
    assert "no-store" in login(admin).get(reverse("home"))["Cache-Control"]


def test_a_user_revokes_their_own_token_and_nobody_elses(cast, login):
    for user in (cast.admin, cast.coordinator):
        login(user).post(reverse("tokens"), {"name": "sync"})
    for token in models.Token.objects.all():
        login(cast.coordinator).post(reverse("tokens"), {"revoke": token.pk})
    assert models.Token.objects.get().user == cast.admin


def test_behind_a_proxy_a_lock_goes_by_the_address_that_the_proxy_saw(admin, settings):
    settings.BEHIND_PROXY = True

    def attempt(password, forwarded):
        form, headers = {"username": "admin", "password": password}, {"X-Forwarded-For": forwarded}
        return Client().post(reverse("login"), form, headers=headers).status_code

    assert [attempt("wrong", f"192.0.2.{n}, 198.51.100.1") for n in range(5)][-1] == 429
    assert attempt("a long password", "198.51.100.2") == 302


def test_an_oversized_request_is_refused_unread():
    answer = Client().post(reverse("login"), CONTENT_LENGTH=str(300 * 2**20))
    assert (answer.status_code, "250 MB" in answer.text) == (413, True)


def test_a_deleted_student_leaves_no_name_in_any_version(cast, published, login):
    student, count = cast.student.student, published.grades.count()
    login(cast.coordinator).post(reverse("student-delete", args=[student.pk]))
    assert not models.Grade.objects.filter(name=student.name).exists()
    assert published.grades.count() == count


def test_a_students_data_is_exported_and_erased_everywhere(cast, published, login):
    student, client, hours = cast.student.student, login(cast.admin), published.hours
    student.responses.create(term=published.term, approved=False, note=student.name)
    models.Student.objects.filter(pk=student.pk).update(email="aluno@example.edu")
    for typed in ("student", "Aluno@example.edu", "aluno@exampel.edu", "other"):
        Client().post(reverse("login"), {"username": typed, "password": "wrong"})
    models.Upload.objects.create(term=published.term, author=cast.admin, name=student.name)
    log_addition(student, cast.admin, "name", student.name)
    exported = client.get(reverse("student-data", args=[student.pk])).json()
    assert (exported["student"]["name"], len(exported["grades"]), len(exported["responses"])) == (
        student.name,
        2,
        1,
    )
    client.post(reverse("erase", args=[student.pk]))
    everything = repr(
        [list(model.objects.values_list()) for model in apps.get_app_config("courses").get_models()]
    )
    assert student.name not in everything
    assert "'00001'" not in everything
    assert list(AccessAttempt.objects.values_list("username", flat=True)) == ["other"]
    assert sum(published.grades.values_list("hours", flat=True)) == hours


def test_logs_hold_neither_an_errors_text_nor_a_requests_path():
    secret = "Estudante fictício"
    try:
        raise ValueError(secret)
    except ValueError:
        record = logging.LogRecord(
            "django.request", 40, "", 0, "Error: %s", (f"/{secret}",), sys.exc_info()
        )
    record.request = RequestFactory().get("/")
    line = ImpersonalFormatter().format(record)
    assert "ValueError" in line
    assert secret not in line
