"""The grid editor's requests, as its script makes them."""

from django.urls import reverse

from courses.problem.term_data import term_data
from courses.versions import storing
from solver.model import slots_of


def send(client, version, route="edit-grid", *arguments, **fields):
    version.refresh_from_db()
    page = client.post(
        reverse(route, args=[version.pk, *arguments]),
        {"edition": version.edition} | fields,
        follow=True,
    )
    version.refresh_from_db()
    return page


def hints(client, version, item):
    lesson = {"uid": item.uid, "first": next(slots_of(item.slots))}
    return lesson, client.get(
        reverse("hints", args=[version.pk]), lesson | {"edition": version.edition}
    ).json()["hints"]


def stored(version):
    data = term_data(version.term)
    return storing.timetable_of(version, data), storing.grades_of(version, data)


def make_a_move(client, version, dice):
    while True:
        lesson, found = hints(client, version, dice.choice(list(version.classes.all())))
        if allowed := [hint for hint in found if hint["way"] != "barred"]:
            hint = dice.choice(allowed)
            send(client, version, action="chain", target=hint["target"], **lesson)
            return hint
