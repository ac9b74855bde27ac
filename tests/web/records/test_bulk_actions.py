"""One action on many rows of a list."""

import pytest
from django.urls import reverse

from courses import models
from courses.db.change_log import changes_of


@pytest.fixture
def client(cast, login):
    return login(cast.admin)


def ask(client, slug, action, rows=None, **query):
    """The page that asks for a confirmation: of these rows, or of all that the query finds."""
    chosen = {"scope": "all"} if rows is None else {"row": [row.pk for row in rows]}
    return client.post(reverse(f"{slug}-bulk", query=query), {"action": action, **chosen})


def confirm(page, **values):
    form = {"action": page.context["action"].slug, "confirmed": page.context["numbers"], **values}
    return page.client.post(page.wsgi_request.get_full_path(), form, follow=True)


def students(course, period):
    return models.Student.objects.filter(course__code=course, enrolments__cohort__period=period)


def shown_in_form(client, record, name):
    url = reverse(f"{record._meta.model_name}-edit", args=[record.pk])
    form = client.get(url).context["form"]
    assert form.history()[0][1][0][0] == form[name].label, "the log names the form's field"
    return form[name].value()


CHANGES = [
    ("student", "status", "status", lambda term: "left"),
    ("student", "limit", "limit", lambda term: 7),
    ("student", "cohort", "cohort", lambda term: term.cohorts.create(course=adm(), period=9).pk),
    ("student", "curriculum", "curriculum", lambda term: adm().curricula.create(name="N").pk),
    ("professor", "hours", "hours", lambda term: 7),
    ("professor", "max-days", "max_days", lambda term: 2),
    ("discipline", "room-type", "room_type", lambda term: "Quadra"),
    ("cohort", "shift", "shift", lambda term: term.shifts.create(name="Noite").pk),
    ("cohort", "curriculum", "curriculum", lambda term: adm().curricula.create(name="N").pk),
    ("offering", "seats", "capacity", lambda term: 7),
    ("offering", "room", "room", lambda term: models.Room.objects.create(name="Quadra").pk),
]


def adm():
    return models.Course.objects.get(code="ADM")


@pytest.mark.parametrize(("slug", "action", "field", "make"), CHANGES)
def test_ticked_rows_change_and_are_logged(slug, action, field, make, term, client):
    listed = client.get(reverse(f"{slug}-list"), {"course": adm().pk}).context["table"].data
    *ticked, other = list(listed)[:3]
    value = make(term)
    revision = models.Term.objects.get(pk=term.pk).revision
    assert (
        "Records changed: 2." in confirm(ask(client, slug, action, ticked), **{field: value}).text
    )
    assert [shown_in_form(client, record, field) for record in ticked] == [value, value]
    assert not changes_of(other).exists()
    assert models.Term.objects.get(pk=term.pk).revision != revision


def test_all_that_match_the_search_change_and_no_other(client):
    confirm(ask(client, "student", "status", q="ADM 2º A"), status="suspended")
    assert (
        set(models.Student.objects.filter(status="suspended")) == set(students("ADM", 2)) != set()
    )


def test_all_means_every_page(client):
    models.Room.objects.bulk_create(models.Room(name=f"Xadrez {n}") for n in range(120))
    confirm(ask(client, "room", "seats", q="xadrez"), capacity=33)
    assert models.Room.objects.filter(capacity=33).count() == 120


def test_a_value_that_is_wrong_for_one_row_changes_none(term, client):
    ticked = [students("ADM", 2).first(), stranger := students("DIR", 2).first()]
    cohort = term.cohorts.get(course=adm(), period=1)
    page = confirm(ask(client, "student", "cohort", ticked), cohort=cohort.pk)
    assert stranger.code in page.context["form"].errors["cohort"][0]
    assert not cohort.enrolments.filter(student__in=ticked).exists()


def test_a_number_beyond_its_limit_is_refused(term, client):
    page = confirm(ask(client, "offering", "seats"), capacity=10**8)
    assert "capacity" in page.context["form"].errors


def test_a_row_that_went_meanwhile_stops_the_action(client):
    gone, other = students("ADM", 2)[:2]
    page = ask(client, "student", "status", [gone, other])
    gone.delete()
    assert "Nothing was done" in confirm(page, status="left").text
    assert not models.Student.objects.filter(status="left").exists()


def test_a_coordinator_changes_only_their_own_courses_rows(term, cast, login):
    page = ask(login(cast.coordinator), "offering", "seats")
    assert "no permission" in page.text
    confirm(page, capacity=7)
    assert set(term.offerings.filter(capacity=7)) == set(
        term.offerings.filter(cohort__course=adm())
    )


@pytest.mark.parametrize("slug", ["student", "offering"])
def test_another_courses_row_cannot_be_slipped_into_a_confirmation(slug, term, cast, login):
    theirs = {
        "student": students("DIR", 2),
        "offering": term.offerings.exclude(cohort__course=adm()),
    }
    record = theirs[slug].first()
    form = {"action": "delete", "confirmed": record.pk}
    page = login(cast.coordinator).post(reverse(f"{slug}-bulk"), form)
    assert record in theirs[slug]
    assert slug != "student" or record.code not in page.text


def test_deleting_asks_first_and_says_what_goes_along(client):
    ticked = list(students("ADM", 2)[:2])
    page = ask(client, "student", "delete", ticked)
    entries = models.HistoryEntry.objects.filter(student__in=ticked).count()
    assert f"History entries: {entries}<" in page.text
    assert set(ticked) < set(students("ADM", 2))


def test_deleted_students_leave_no_name_and_no_account(cast, client, draft):
    ticked = [cast.student.student, students("DIR", 2).first()]
    confirm(ask(client, "student", "delete", ticked))
    codes = [student.code for student in ticked]
    assert not models.Student.objects.filter(code__in=codes).exists()
    assert (draft.grades.filter(code__in=codes).count(), draft.grades.filter(code="").count()) == (
        0,
        2,
    )
    assert not models.User.objects.filter(pk=cast.student.pk).exists()


def test_records_in_use_are_named_and_left_out_of_a_deletion(term, client):
    empty, used = term.cohorts.create(course=adm(), period=9), term.cohorts.first()
    page = ask(client, "cohort", "delete", [empty, used])
    assert page.context["left_out"] == [("Other records depend on them: enrolments", 1, str(used))]
    confirm(page)
    assert list(term.cohorts.filter(pk__in=[empty.pk, used.pk])) == [used]


def test_professors_leave_a_term_and_come_back(term, client):
    ticked = list(models.Professor.objects.all()[:2])
    for answer, count in (("0", 0), ("1", 2)):
        confirm(ask(client, "professor", "teaches", ticked), teaches=answer)
        assert term.contracts.filter(professor__in=ticked).count() == count


def test_qualifying_adds_to_what_professors_can_teach(client):
    professor = models.Professor.objects.exclude(qualifications=None).first()
    before = set(professor.qualifications.all())
    one, two = models.Discipline.objects.exclude(professors=professor)[:2]
    confirm(ask(client, "professor", "qualify", [professor]), disciplines=[one.pk])
    confirm(ask(client, "discipline", "qualify", [two]), professors=[professor.pk])
    assert set(professor.qualifications.all()) == before | {one, two}


def test_disciplines_join_a_curriculum_in_their_own_periods(client):
    curriculum = adm().curricula.create(name="Nova")
    ticked = [adm().disciplines.filter(period=period).first() for period in (1, 3)]
    confirm(ask(client, "discipline", "curriculum", ticked), curriculum=curriculum.pk)
    held = curriculum.periods.values_list("number", "disciplines")
    assert list(held) == [(1, ticked[0].pk), (3, ticked[1].pk)]


def test_unpinning_frees_times_and_professors(term, client):
    offering, (one, two) = term.offerings.first(), models.Professor.objects.all()[:2]
    term.offerings.filter(pk=offering.pk).update(pinned_slots=3, pinned_professor=one)
    offering.pinned_team.add(two)
    confirm(ask(client, "offering", "unpin", [offering]))
    pins = term.offerings.values_list("pinned_slots", "pinned_professor", "pinned_team")
    assert pins.get(pk=offering.pk) == (0, None, None)


def test_an_administrator_turns_off_accounts_but_not_their_own(cast, client):
    confirm(ask(client, "account", "active", [cast.admin, cast.other]), is_active="0")
    confirm(ask(client, "account", "active", [cast.student]), is_active="0")
    assert list(models.User.objects.filter(is_active=False)) == [cast.student]


def test_expected_entrants_follow_a_bulk_change_and_are_not_part_of_it(term, client):
    cohort = term.cohorts.create(course=adm(), period=9, expected_entrants=10)
    confirm(ask(client, "student", "cohort", students("ADM", 2)[:2]), cohort=cohort.pk)
    placeholder = models.Student.objects.get(placeholder=True)
    assert placeholder.weight == 8
    assert ask(client, "student", "status", [placeholder]).context["count"] == 0
