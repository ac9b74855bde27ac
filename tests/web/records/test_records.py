import pytest
from django.urls import reverse

from courses import models
from courses.problem.term_data import term_data


@pytest.fixture
def client(cast, login):
    return login(cast.admin)


def edit(record):
    return reverse(f"{record._meta.model_name}-edit", args=[record.pk])


def discipline(code):
    return models.Discipline.objects.get(code=code)


def test_the_second_to_save_is_told_and_loses_nothing_typed(cast, client, login, submit):
    url, second = edit(discipline("ADM-102")), login(cast.coordinator)
    opened = second.get(url).context["form"]
    assert submit(client, url, name="Primeiro").status_code == 302
    refused = submit(second, url, opened, name="Segundo")
    assert "admin saved this record while you were editing" in refused.text
    assert 'value="Segundo"' in refused.text
    assert discipline("ADM-102").name == "Primeiro"
    assert submit(second, url, refused.context["form"]).status_code == 302
    assert "<del>Primeiro</del> <ins>Segundo</ins>" in client.get(url).text


def test_a_prerequisite_cycle_is_refused_by_name(client, submit):
    first, second = discipline("ADM-102"), discipline("ADM-202")
    second.prerequisites.set([first])
    page = submit(client, edit(first), prerequisites=[second.pk])
    assert f"{first.name} → {second.name} → {first.name}" in page.text
    assert not first.prerequisites.exists()


def test_an_equivalence_shows_the_whole_class_before_merging_it(client, submit):
    mine, common = discipline("ADM-102"), discipline("ADM-101")
    assert "(DIR-101)" in submit(client, edit(mine), equivalents=[common.pk]).text
    assert not mine.equivalents.exists()
    assert submit(client, edit(mine), equivalents=[common.pk], merge="on").status_code == 302
    assert common in mine.equivalents.all()


@pytest.mark.parametrize(
    ("asked", "reached"),
    [("/versions/", "/versions/"), ("//example.edu/", "/rooms/"), ("https://a.example", "/rooms/")],
)
def test_a_saved_form_goes_back_only_to_a_page_of_this_site(asked, reached, client):
    assert (
        client.post(reverse("room-add", query={"next": asked}), {"name": "Quadra"}).url == reached
    )


def test_a_coordinator_saving_a_shared_professor_keeps_the_other_courses_qualifications(
    cast, login, submit
):
    professor = cast.professor.professor
    professor.qualifications.set([discipline("ADM-102"), discipline("DIR-102")])
    assert (
        submit(
            login(cast.coordinator),
            edit(professor),
            qualifications=[],
            availability="pdc" + "f" * 21,
        ).status_code
        == 302
    )
    contract = professor.contracts.get()
    assert list(professor.qualifications.all()) == [discipline("DIR-102")]
    assert (contract.preferred_slots, contract.disliked_slots, contract.closed_slots) == (1, 2, 4)


def test_availability_follows_its_clock_times_when_the_week_changes(term, cast, client, submit):
    term.contracts.update(closed_slots=0b1_0001)
    slots = "18h10 às 19h\n19:00-19:50\n19:50-20:40\n21:00-21:50\n21:50-22:40"
    assert submit(client, reverse("week"), slots=slots, last_day=5).status_code == 302
    problem = term_data(term).problem
    assert (problem.week.days, problem.week.slots_per_day, problem.week.breaks) == (5, 5, {3})
    assert problem.week.cells(term.contracts.first().closed_slots) == [(0, 1), (1, 1)]
    assert "overlap" in submit(client, reverse("week"), slots="19:00-20:00\n19:50-20:40").text


def test_history_decides_what_is_owed_and_who_left_is_not_scheduled(term, cast, client, submit):
    student = cast.student.student
    client.post(
        reverse("history", args=[student.pk]),
        {"disciplines": [discipline("ADM-102").pk], "outcome": "exempted"},
    )
    assert "ADM-102" not in term_data(term).problem.students["00001"].owed
    owed = {
        d.code: why for d, why in client.get(reverse("history", args=[student.pk])).context["owed"]
    }
    assert (owed["ADM-103"], owed["ADM-301"]) == ("", "Not offered this term.")
    submit(client, edit(student), status="suspended")
    assert "00001" not in term_data(term).problem.students


def delete_page(record):
    return reverse(f"{record._meta.model_name}-delete", args=[record.pk])


def exists(record):
    return type(record).objects.filter(pk=record.pk).exists()


def test_a_record_that_others_need_is_not_deleted(term, published, client):
    cohort = term.cohorts.first()
    assert "cannot be deleted" in client.post(delete_page(cohort)).text
    assert "Published timetables: 1" in client.post(delete_page(term)).text
    assert exists(cohort)
    assert exists(term)


def test_the_delete_page_counts_what_would_go_in_the_users_words(term, cast, client):
    professor = cast.professor.professor
    assert client.get(delete_page(professor)).context["going"] == [
        ("contracts", 1),
        (
            "links to other records, such as qualifications and requisites",
            professor.qualifications.count(),
        ),
    ]
    term.runs.create(settings={})
    kinds = dict(client.get(delete_page(term)).context["going"])
    assert ("offerings" in kinds, "runs" in kinds) == (True, False)


def test_deleting_and_renaming_leave_what_is_published(term, cast, published, client):
    def grid():
        return client.get(reverse("print", args=[published.pk])).text

    before, professor, offering = grid(), cast.professor.professor, term.offerings.first()
    assert offering.discipline.name in before
    for record in (professor, offering):
        client.post(delete_page(record))
        assert not exists(record)
    models.Discipline.objects.update(name="Renomeada")
    assert grid() == before


def test_deleting_a_curriculum_renews_the_terms_revision(term, cast, client):
    curriculum = cast.coordinator.courses.get().curricula.create(name="Sem períodos")
    term.refresh_from_db()
    client.post(delete_page(curriculum))
    assert not exists(curriculum)
    assert models.Term.objects.get().revision != term.revision
