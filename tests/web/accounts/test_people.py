"""One person has one account, and it follows their records."""

import pytest
from django.test import Client
from django.urls import reverse

from courses import models
from courses.accounts import invitations

OLD, NEW = "errado@example.edu", "certo@example.edu"


def edit(record):
    name = "account" if isinstance(record, models.User) else record._meta.model_name
    return reverse(f"{name}-edit", args=[record.pk])


def invited(model, code, email):
    model.objects.filter(code=code).update(email=email)
    invitations.create_accounts(models.Role(model._meta.model_name))
    return model.objects.get(code=code)


@pytest.fixture
def teaching_coordinator(cast):
    """Of ADM, and the professor P002."""
    models.User.objects.filter(pk=cast.coordinator.pk).update(email="Coord@example.edu")
    assert invited(models.Professor, "P002", "coord@example.edu").user == cast.coordinator
    return models.User.objects.get(pk=cast.coordinator.pk)


@pytest.mark.parametrize("by", ["form", "spreadsheet"])
@pytest.mark.parametrize(("model", "code"), [(models.Student, "00002"), (models.Professor, "P002")])
def test_a_correction_reaches_the_account(
    by, model, code, cast, term, login, submit, tables, settings, mailoutbox
):
    record = invited(model, code, OLD)
    stranger = login(record.user)
    models.User.objects.filter(email=OLD).update(sign_on_issuer="i", sign_on_subject="stranger")
    if by == "form":
        submit(login(cast.coordinator), edit(record), name="Nome certo", email=NEW)
    else:
        tables(
            term, **{f"{model._meta.model_name}s": f"Código;Nome;E-mail|{code};Nome certo;{NEW}"}
        )
    user = models.User.objects.get(pk=record.user_id)
    assert (user.name, user.email, user.sign_on_subject) == ("Nome certo", NEW, "")
    assert user.username != OLD
    assert "login" in stranger.get(reverse("my-week")).url
    settings.SENDS_MAIL = True
    for address in (OLD, NEW):
        Client().post(reverse("password_reset"), {"email": address})
    assert [message.to for message in mailoutbox] == [[NEW]]


def test_a_correction_to_the_account_reaches_the_record(cast, login, submit):
    submit(login(cast.admin), edit(cast.student), name="Nome certo", email=NEW)
    assert models.Student.objects.filter(code="00001", name="Nome certo", email=NEW).exists()


@pytest.mark.parametrize("role", ["student", "professor"])
def test_a_deleted_persons_account_goes_too(role, cast, login):
    user = getattr(cast, role)
    theirs = login(user)
    login(cast.admin).post(reverse(f"{role}-delete", args=[getattr(user, role).pk]))
    assert not models.User.objects.filter(pk=user.pk).exists()
    assert "login" in theirs.get(reverse("my-week")).url


def test_a_coordinator_who_teaches_does_both_with_one_account(
    teaching_coordinator, published, login
):
    client = login(teaching_coordinator)
    assert models.User.objects.filter(email__iexact="coord@example.edu").count() == 1
    assert reverse("my-availability") in client.get(reverse("student-list")).text
    week = client.get(reverse("my-week")).context["agenda"]
    assert {item.professor_code for item in week.classes} == {"P002"}
    assert client.get(reverse("my-missing")).status_code == 403


def test_a_coordinator_who_stops_teaching_keeps_the_account(teaching_coordinator, admin, login):
    login(admin).post(reverse("professor-delete", args=[teaching_coordinator.professor.pk]))
    assert models.User.objects.get(pk=teaching_coordinator.pk).roles == ["coordinator"]


def test_a_student_who_teaches_has_both_weeks(term, admin, generate, publish, login):
    user = invited(models.Student, "00002", NEW).user
    assert invited(models.Professor, "P002", NEW).user == user
    publish(generate(term))
    client = login(user)
    assert client.get(reverse("my-week")).context["agenda"].grade.code == "00002"
    teaching = client.get(reverse("my-week"), {"as": "professor"}).context["agenda"]
    assert {item.professor_code for item in teaching.classes} == {"P002"}


def test_two_students_with_one_address_keep_their_own_accounts(term, admin, login):
    models.Student.objects.filter(code="00003").update(email=NEW)
    invited(models.Student, "00002", NEW)
    login(admin).post(reverse("invitations"), {"action": "join"})
    assert models.User.objects.filter(email=NEW).count() == 2


def test_a_professor_is_made_a_coordinator_in_the_same_account(term, admin, login, submit):
    professor, client = invited(models.Professor, "P002", NEW), login(admin)
    refused = submit(client, reverse("account-add"), username="second", email=NEW)
    assert "already has an account" in refused.text
    submit(client, edit(professor.user), role="coordinator")
    assert models.User.objects.get(email=NEW).roles == ["coordinator", "professor"]


def test_a_new_account_takes_the_record_with_its_address(term, admin, login, submit):
    models.Professor.objects.filter(code="P002").update(email=NEW)
    submit(login(admin), reverse("account-add"), username="nova", email=NEW)
    assert models.Professor.objects.get(code="P002").user.username == "nova"


def test_the_administrator_joins_two_accounts_of_one_person(cast, login):
    models.User.objects.filter(pk__in=[cast.other.pk, cast.professor.pk]).update(email=NEW)
    client = login(cast.admin)
    assert f"{NEW}: other, professor" in client.get(reverse("invitations")).text
    client.post(reverse("invitations"), {"action": "join"})
    assert models.User.objects.get(email=NEW).roles == ["coordinator", "professor"]


def test_a_coordinator_cannot_readdress_an_account_that_has_another_role(
    term, cast, login, submit, upload
):
    models.Professor.objects.filter(code="P002").update(user=cast.admin)
    url = edit(models.Professor.objects.get(code="P002"))
    assert "another role" in submit(login(cast.coordinator), url, email=NEW).text
    table = f"Código;E-mail\nP002;{NEW}".encode()
    assert upload(term, table, "professores.csv", author=cast.coordinator)["fault_count"] == 1
    assert not models.User.objects.filter(email=NEW).exists()


def test_a_coordinator_cannot_point_an_account_at_one_with_another_role(cast, login, submit):
    models.User.objects.filter(pk=cast.professor.pk).update(email=NEW)
    page = submit(login(cast.coordinator), edit(cast.student.student), email=NEW)
    assert "another role" in page.text
