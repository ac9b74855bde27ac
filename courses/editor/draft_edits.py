"""Changing a draft by hand. Each change is checked, regraded and stored in one transaction."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed, lock_term
from courses.display.stored_messages import pack
from courses.editor import pins
from courses.editor.hours_after_an_edit import Regrader
from courses.errors import RefusedError
from courses.problem.stored_placements import PackedPlacement, pack_placements, unpack_placements
from courses.problem.term_data import term_data
from courses.versions import storing
from courses.versions.proved_bounds import best_proof, record_missing_proof
from courses.versions.violations import describe
from solver.editing import Editor, Hint, PlacedLesson, Way
from solver.model import Grades, Timetable, has_slot
from solver.rules import Violation, check_timetable, too_small


class Draft:
    """A version under today's data, as one user may change it. Get one from `editing`."""

    def __init__(self, version: models.Version, access: Access) -> None:
        self.version, self.access = version, access
        self._load()

    @cached_property
    def editor(self) -> Editor:
        movable = {key for key in self.timetable if self.access.owns(self.data.course_of(key))}
        return Editor(self.data.problem, self.timetable, movable)

    def key(self, uid: str) -> str:
        """The offering id of a class, if the user may change it."""
        key = self.data.key_of_uid.get(uid)
        if key not in self.timetable:
            raise RefusedError(
                _("This class's offering or professor has changed. Repair the draft.")
            )
        self.access.require(self.data.course_of(key))
        return key

    def lesson(self, uid: str, first: int) -> PlacedLesson:
        """The lesson of a class that starts at the slot `first`."""
        for lesson in self.editor.lessons(self.key(uid)):
            if lesson.start == first and self.version.clock == self.data.clock:
                return lesson
        raise RefusedError(_("This lesson is no longer there. Reload the page."))

    def move(self, uid: str, first: int, target: int, chain: bool) -> Hint:
        """Move a lesson to `target`. It takes others along only if the `chain` was agreed to."""
        lesson, week = self.lesson(uid, first), self.data.problem.week
        if not has_slot(week.starts_in(week.all_slots, lesson.length), target):
            raise RefusedError(_("The lesson cannot start there."))
        hint = self.editor.hint(lesson, target)
        if hint.way is Way.BARRED or (hint.way is Way.CHAIN and not chain):
            raise self._refusal(hint.obstacles)
        self._record(self.editor.after(hint.moves))
        return hint

    def assign(self, uid: str, professor: str, place: int = 0) -> None:
        """Give a class another professor. `place` says which of its team is replaced, from 0."""
        key = self.key(uid)
        if professor not in self.data.problem.professors or place >= len(self.editor.team(key)):
            raise RefusedError(_("This professor does not teach this term."))
        self._record(self._checked(self.editor.with_professor(key, professor, place)))

    def change_half(self, uid: str, half: int | None) -> None:
        key = self.key(uid)
        if half is None or not self.data.problem.offerings[key].regime:
            raise RefusedError(_("This choice no longer applies. Reload the page."))
        self._record(self._checked(self.editor.with_half(key, half)))

    def change_room(self, uid: str, room: int | None) -> None:
        """Move a class to the room with that row number, or with None, to its cohort's own room.

        A chosen room is the draft's to change. Any other is part of the term's data, so the
        offering is changed, as it is by a pin.
        """
        key, data = self.key(uid), self.data
        record = models.Room.objects.filter(pk=room or 0).first()
        if not data.problem.slot_count(key) or (
            record is None and (room is not None or data.problem.offerings[key].room_type)
        ):
            raise RefusedError(_("This choice no longer applies. Reload the page."))
        if record and data.problem.chooses_room(key):
            self._record(self._checked(self.editor.with_room(key, record.name)))
            return
        row, host = data.offerings[key], data.host_of(key)
        if room == host.home_room_id and not row.stated_room_type:
            room = None
        if room != row.room_id:
            packed = pack_placements(data, self.timetable, [key])[uid]
            self._add_edit(
                before={uid: packed | {"named_room": row.room_id}},
                after={uid: packed | {"named_room": room}},
            )
            self._name_room(key, room)

    def pin(self, uids: Iterable[str], pinned: bool, first: int | None, what: str) -> None:
        """Pin or unpin `what` of some classes: "time", "professor", "room" or "all". The time is
        that of the lesson which starts at `first`, or without it, of all the lessons."""
        for uid in uids:
            key = self.key(uid)
            placement = self.timetable[key]
            if what in ("time", "all"):
                slots = placement.slots if first is None else self.lesson(uid, first).slots
                pins.pin_time(self.data, key, placement, slots, pinned)
            if what in ("professor", "all"):
                pins.pin_professors(self.data, key, placement, pinned)
            if what in ("room", "all"):
                pins.pin_room(self.data, key, placement, pinned)
        data_changed(self.data.term_id)
        self.refresh()

    def undo(self, again: bool = False) -> None:
        """Undo the user's own last edit, or with `again`, redo the one last undone."""
        edits = self.version.edits.filter(author=self.access.user, undone=again)
        edit = edits.first() if again else edits.last()
        if edit is None:
            raise RefusedError(_("There is nothing to undo or redo."))
        expected, wanted = (edit.before, edit.after) if again else (edit.after, edit.before)
        keys = {uid: self.key(uid) for uid in wanted}
        if not self._is_as_left(expected) or not self._still_exist(wanted):
            raise RefusedError(
                _("Those classes have been changed since, so this cannot be undone.")
            )
        edit.undone = not again
        edit.save()
        for uid, packed in wanted.items():
            if "named_room" in packed:  # such an edit changes nothing else
                self._name_room(keys[uid], packed["named_room"])
                return
        self._store(self._checked(self.timetable | unpack_placements(self.data, wanted)))

    def _is_as_left(self, packed: dict[str, PackedPlacement]) -> bool:
        for key, placement in unpack_placements(self.data, packed).items():
            row = self.data.offerings[key]
            named_room = packed[row.uid].get("named_room", row.room_id)
            if placement != self.timetable[key] or named_room != row.room_id:
                return False
        return True

    def _still_exist(self, packed: dict[str, PackedPlacement]) -> bool:
        rooms = {None, *self.data.room_pks.values()}
        return all(
            self.data.problem.professors.keys() >= set(placement["professors"])
            and placement.get("named_room") in rooms
            for placement in packed.values()
        )

    def refresh(self) -> None:
        """Work out names and grades again from today's data."""
        self._load()
        self._store(self.timetable)

    def _load(self) -> None:
        self.data = term_data(self.version.term)
        self.timetable = storing.staffed(storing.timetable_of(self.version, self.data))
        vars(self).pop("editor", None)

    def _name_room(self, key: str, room: int | None) -> None:
        """Give an offering another room. Only the data that results can tell whose room that is
        too, so it is written first, and a refusal rolls it back."""

        def broken() -> list[Violation]:
            violations = check_timetable(self.data.problem, self.timetable, whole=False)
            return [violation for violation in violations if key in violation.offerings]

        known = broken()
        models.Offering.objects.filter(pk=self.data.offerings[key].pk).update(room=room)
        data_changed(self.data.term_id)
        self._load()
        if obstacles := [violation for violation in broken() if violation not in known]:
            raise self._refusal(obstacles)
        self._store(self.timetable)

    def _checked(self, changed: Timetable) -> Timetable:
        if obstacles := self.editor.new_violations(changed):
            raise self._refusal(obstacles)
        return changed

    def _refusal(self, obstacles: list[Violation]) -> RefusedError:
        return RefusedError(" ".join(describe(self.data, obstacle) for obstacle in obstacles))

    def _record(self, changed: Timetable) -> None:
        if keys := [key for key in changed if changed[key] != self.timetable[key]]:
            self._add_edit(
                before=pack_placements(self.data, self.timetable, keys),
                after=pack_placements(self.data, changed, keys),
            )
            self._store(changed)

    def _add_edit(self, before: object, after: object) -> None:
        author = self.access.user
        self.version.edits.filter(author=author, undone=True).delete()
        self.version.edits.create(author=author, before=before, after=after)

    def _store(self, timetable: Timetable) -> None:
        version, data = self.version, self.data
        regrader = Regrader(version, data, self.timetable)
        graded = regrader.graded(timetable)
        grades = graded.grades
        regrader.remember(timetable, grades)
        stale = version.revision != data.revision
        if stale:
            self._replace_all(timetable, grades)
        else:
            self._replace_changed(timetable, grades, regrader.previous)
        if check_timetable(data.problem, timetable) or too_small(data.problem, timetable, grades):
            version.bound = None
        elif stale or version.bound is None:
            version.proof = best_proof(data, data.bound)
            version.bound = version.proof["bound"]
        for name, value in storing.totals(data, timetable, grades).items():
            setattr(version, name, value)
        doubts = pack(data.grader.doubts(timetable, graded)) if version.gap != 0 else []
        version.notes += [note for note in doubts if note not in version.notes]
        version.save()
        self.timetable, self.grades = dict(timetable), grades

    def _replace_all(self, timetable: Timetable, grades: Grades) -> None:
        """Store every class and grade anew, since any name that the version copied may have
        changed. A class that lost its professor keeps its times, for the repair to start from."""
        version, data = self.version, self.data
        unstaffed = [row.uid for key, row in data.offerings.items() if key not in self.timetable]
        version.classes.exclude(uid__in=unstaffed).delete()
        if version.clock != data.clock:
            version.edits.all().delete()
            for row in version.classes.all():
                row.lessons = storing.carried_lessons(row, version.clock, data.clock)
                row.save()
        version.grades.all().delete()
        storing.save_classes(version, data, timetable)
        storing.save_grades(version, data, grades)

    def _replace_changed(self, timetable: Timetable, grades: Grades, previous: Grades) -> None:
        version, data = self.version, self.data
        moved = {key: placed for key, placed in timetable.items() if placed != self.timetable[key]}
        regraded = {code: grade for code, grade in grades.items() if grade != previous.get(code)}
        version.classes.filter(uid__in=[data.offerings[key].uid for key in moved]).delete()
        for batch in bulk.batches(data.students[code].pk for code in regraded):
            version.grades.filter(student__in=batch).delete()
        storing.save_classes(version, data, moved)
        storing.save_grades(version, data, regraded)


@contextmanager
def editing(version: models.Version, edition: int, access: Access) -> Iterator[Draft]:
    """A draft to change in one transaction. `edition` is the one that the user was looking at."""
    if version.is_published:
        raise RefusedError(_("A published version cannot be changed. Make a copy of it."))
    term_data(version.term)  # read before taking the lock, so that nobody waits for it
    with transaction.atomic():
        lock_term(version.term_id)  # before any row that an import might be waiting for
        unchanged = models.Version.objects.filter(pk=version.pk, edition=edition)
        if not unchanged.update(edition=F("edition") + 1):
            raise RefusedError(
                _(
                    "This draft was changed in another window, so your change was not made. It is "
                    "now shown as it stands."
                )
            )
        version.refresh_from_db()
        draft = Draft(version, access)
        record_missing_proof(version, draft.data)
        yield draft
