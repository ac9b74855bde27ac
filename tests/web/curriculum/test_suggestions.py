"""Equivalences that are suggested from equal names."""

import pytest
from django.urls import reverse

from courses import models
from courses.curriculum.equivalences import Equivalences
from courses.db.change_log import changes_of

URL = reverse("equivalences")


@pytest.fixture
def client(cast, login):
    return login(cast.admin)


@pytest.fixture
def namesakes(term):
    def namesakes(name, *courses, load=4):
        taken = models.Discipline.objects.count()
        return [
            models.Discipline.objects.create(
                code=f"N{taken + n}",
                name=name.upper() if n else name,
                course=models.Course.objects.get(code=course),
                load=load,
            )
            for n, course in enumerate(courses)
        ]

    return namesakes


def key(disciplines):
    return "-".join(str(row.pk) for row in disciplines)


def suggested(client, words):
    """Each row's key, with the title of its section and whether it is ticked."""
    sections = client.get(URL, {"q": words}).context["sections"]
    return {row["key"]: (one.title, row["is_ticked"]) for one, rows in sections for row in rows}


def are_equivalent(disciplines):
    return not Equivalences().newly_joined({row.pk for row in disciplines})


def test_all_suggestions_are_on_one_page_and_take_one_submit(client, namesakes):
    groups = [namesakes(f"Xadrez {n}", "ADM", "ADM", "ADM") for n in range(40)]
    keys = list(suggested(client, "xadrez"))
    assert len(keys) == 40
    client.post(URL, {"group": keys})
    assert all(map(are_equivalent, groups))
    assert not are_equivalent([groups[0][0], groups[1][0]])
    assert suggested(client, "xadrez") == {}


def test_only_disciplines_of_one_load_and_course_come_ticked(client, namesakes):
    alike, shorter = namesakes("Xadrez", "ADM", "ADM"), namesakes("Xadrez", "ADM", load=2)
    shared = namesakes("Xadrez II", "ADM", "DIR")
    first, second = namesakes("Xadrez III", "ADM", "ADM")
    second.prerequisites.add(first)
    assert suggested(client, "xadrez") == {
        key(alike): ("Same name, load and course", True),
        key(shared): ("Same name and load, in several courses", False),
        key([first, second]): ("Same name and load, but perhaps distinct", False),
        key(alike + shorter): ("Same name, different loads", False),
    }


def test_an_opened_row_joins_only_the_disciplines_left_ticked(client, namesakes):
    one, two, three = group = namesakes("Xadrez", "ADM", "ADM", "ADM")
    assert three.code in client.get(URL, {"open": key(group)}).text
    client.post(
        URL, {"group": key(group), "opened": key(group), f"of-{key(group)}": [one.pk, two.pk]}
    )
    assert (list(two.equivalents.all()), list(three.equivalents.all())) == ([one], [])


def test_one_refused_row_saves_none_and_keeps_the_ticks(client, namesakes):
    good, bad = namesakes("Xadrez", "ADM", "DIR"), namesakes("Damas", "ADM", "ADM")
    form = {"group": [key(good), key(bad)], "opened": key(bad), f"of-{key(bad)}": bad[0].pk}
    page = client.post(URL, form)
    assert "Damas: Tick at least two" in page.text
    assert not are_equivalent(good)
    rows = [row for _section, rows in page.context["sections"] for row in rows]
    assert {row["key"] for row in rows if row["is_ticked"]} == {key(good), key(bad)}


def test_a_coordinator_is_offered_only_what_they_may_confirm(cast, login, namesakes):
    mine, theirs, _another = namesakes("Xadrez", "ADM", "DIR", "DIR")
    namesakes("Xadrez II", "DIR", "DIR")
    assert list(suggested(login(cast.coordinator), "xadrez")) == [key([mine, theirs])]


def test_two_rows_cannot_bridge_another_courses_disciplines(cast, login, namesakes):
    mine, *theirs = namesakes("Xadrez", "ADM", "DIR", "DIR")
    login(cast.coordinator).post(URL, {"group": [key([mine, other]) for other in theirs]})
    assert not mine.equivalents.exists()


def test_a_single_group_may_be_posted_and_is_logged(term, client, namesakes):
    one, two = namesakes("Xadrez", "ADM", "DIR")
    revision = models.Term.objects.get(pk=term.pk).revision
    client.post(URL, {"discipline": [one.pk, two.pk]})
    assert changes_of(two).get().fields == [["equivalents", "", str(one)]]
    assert models.Term.objects.get(pk=term.pk).revision != revision
