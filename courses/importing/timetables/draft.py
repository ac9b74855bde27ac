"""An imported timetable becomes a draft, which is scored like any other."""

import math
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.display.stored_messages import say
from courses.importing.changes import Changes, Key
from courses.problem.term_data import term_data, term_outline
from courses.versions import storing
from solver.diagnosis import class_name
from solver.model import Problem, Timetable, times_of, weeks_of
from solver.rules import check_timetable
from solver.text import plain_name


class Placed(NamedTuple):
    """A class as the file has it."""

    offering: Key
    """In the table of offerings."""
    slots: int
    professors: tuple[str, ...]
    room: str
    half: int | None = None


def is_news(changes: Changes, placed: list[Placed]) -> bool:
    """Whether the import would make a draft. It makes none that an earlier import has made."""
    if not placed or changes.fault_count:
        return False
    if any(outcome.entries for outcome in changes.outcomes.values()):
        return True
    return not _was_imported(changes.term, _timetable(changes, placed))


def save_draft(changes: Changes, placed: list[Placed], name: str) -> models.Version:
    """Call it once the records are written. A draft that is there already is not made again."""
    term, user = changes.term, changes.access.user
    timetable = _timetable(changes, placed)
    return _was_imported(term, timetable) or _save(term, timetable, name, user if user.pk else None)


def _timetable(changes: Changes, placed: list[Placed]) -> Timetable:
    """The records that it names must be stored. It may break rules: the draft then shows which."""
    data = term_outline(changes.term)
    problem, cohorts = data.problem, {row.pk: row for row in data.cohorts.values()}
    ids = {}
    for key, row in data.offerings.items():
        cohort, discipline = cohorts[row.cohort_id], problem.offerings[key].discipline
        ids[_plain((cohort.course.code, cohort.period, cohort.group, discipline, row.subgroup))] = (
            key
        )
    classes = {ids[_plain(one.offering)]: one for one in placed}
    halves = _halves(changes, problem, classes)
    rooms = _rooms(changes, problem, classes, halves)
    timetable = {
        key: problem.place(
            key, problem.lessons_in(key, one.slots), one.professors, rooms.get(key), halves.get(key)
        )
        for key, one in classes.items()
    }
    _note_unstated_shapes(changes, problem, timetable)
    if broken := [one for one in check_timetable(problem, timetable) if one.rule.name != "placed"]:
        text = _("Rules that this timetable breaks: %(count)s. The grid shows them.")
        changes.note(text % {"count": len(broken)})
    if missing := len(problem.offerings) - len(timetable):
        text = _(
            "Offerings of this term that are not in the file, and so not in the draft: %(count)s."
        )
        changes.note(text % {"count": missing})
    return timetable


def _plain(key: Key) -> tuple[str, ...]:
    return tuple(plain_name(str(part or "")).lstrip("0") for part in key)


def _halves(changes: Changes, problem: Problem, classes: dict[str, Placed]) -> dict[str, int]:
    """For the classes with a regime: the file's half, or else one that is still free then."""
    halves = {key: one.half for key, one in classes.items() if one.half}
    for key, one in classes.items():
        if key in halves or not problem.offerings[key].regime:
            continue
        taken = {
            half
            for other, half in halves.items()
            if classes[other].slots & one.slots
            and (
                problem.share_students(key, other)
                or set(one.professors) & set(classes[other].professors)
            )
        }
        halves[key] = min(filter(None, problem.halves_for(key)), key=taken.__contains__)
        changes.note(
            _("Where the file does not say in which weeks a class meets, a half was chosen.")
        )
    return halves


def _rooms(
    changes: Changes, problem: Problem, classes: dict[str, Placed], halves: dict[str, int]
) -> dict[str, str | None]:
    """For the classes that ask for a type of room: the file's, or else the largest free one."""
    rooms: dict[str, str | None] = {}
    choosing = list(filter(problem.chooses_room, classes))
    for key in choosing:
        given = classes[key].room
        named = [room for room in problem.rooms if plain_name(room) == plain_name(given)]
        if named:
            rooms[key] = given if given in named else named[0]
        elif given:
            text = _(
                "A room that is not among the rooms, such as “%(name)s”, was replaced by a "
                "free one of the type that its class asks for."
            )
            changes.note(text % {"name": given})
    times = {
        key: times_of(one.slots, weeks_of(problem.offerings[key].regime, halves.get(key)))
        for key, one in classes.items()
    }
    for key in choosing:
        if key not in rooms:
            at_once = (other for other in classes if times[other] & times[key])
            taken = {rooms.get(other) or problem.named_room(other) for other in at_once}
            rooms[key] = _best_room(problem, key, classes[key].slots, taken)
    return rooms


def _best_room(problem: Problem, key: str, slots: int, taken: set[str | None]) -> str | None:
    def merit(name: str) -> tuple[bool, float]:
        room = problem.room(name)
        is_free = name not in taken and not slots & ~room.open_slots
        return is_free, math.inf if room.capacity is None else room.capacity

    return max(filter(None, problem.rooms_for(key)), key=merit, default=None)


def _note_unstated_shapes(changes: Changes, problem: Problem, timetable: Timetable) -> None:
    """A hand-made timetable often has three in a row where the data still says pairs."""
    names = [
        say(class_name(problem, key))
        for key, placement in timetable.items()
        if not problem.offerings[key].lessons
        and placement.slots.bit_count() == problem.slot_count(key)
        and len(placement.lessons) > len(problem.lesson_lengths(key))
    ]
    if names:
        text = _(
            "These classes are not in pairs: %(names)s. If that is as it should be, give their "
            "disciplines' lessons, such as 3 or 1+1."
        )
        changes.note(text % {"names": "; ".join(names)})


def _was_imported(term: models.Term, timetable: Timetable) -> models.Version | None:
    data = term_outline(term)
    earlier = term.versions.filter(origin=models.Version.Origin.IMPORTED)
    return next(
        (version for version in earlier if storing.timetable_of(version, data) == timetable), None
    )


def _save(
    term: models.Term, timetable: Timetable, name: str, author: models.User | None
) -> models.Version:
    data = term_data(term)
    bound = None if check_timetable(data.problem, timetable) else data.bound
    # A new college has no students yet, and need not wait for the grader to be compiled.
    grades = data.grader.grade(timetable, seconds=5).grades if data.problem.students else {}
    return storing.save_version(
        data,
        timetable,
        grades,
        origin=models.Version.Origin.IMPORTED,
        name=name,
        author=author,
        bound=bound,
    )
