import logging
import re
import sys

from django.apps import apps
from django.test import Client, RequestFactory
from django.urls import reverse

from courses import invitations, models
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


def test_invitations_and_password_resets_go_by_mail(admin, settings, mailoutbox):
    settings.SENDS_MAIL = True
    invited = models.User.objects.create_user("new", "new@example.edu")
    invitations.mail_links("http://testserver", [invited.pk])
    assert use(re.search(r"http\S+", mailoutbox[0].body)[0])
    Client().post(reverse("password_reset"), {"email": "new@example.edu"})
    assert use(re.search(r"http\S+", mailoutbox[1].body)[0])


def test_five_wrong_passwords_lock_the_login(admin):
    tries = [
        Client().post(reverse("login"), {"username": "admin", "password": word}).status_code
        for word in [*"12345", "a long password"]
    ]
    assert tries == [200] * 4 + [429] * 2


def test_a_students_data_is_exported_and_erased_everywhere(cast, published, login):
    student, client, hours = cast.student.student, login(cast.admin), published.hours
    student.responses.create(term=published.term, approved=False, note=student.name)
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
