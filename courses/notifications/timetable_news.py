"""Telling people by e-mail of a publication that changes their week, and of an answer.

`site` is always the installation's address, with which links begin. Where no mail is set up,
nothing here does anything.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from courses.dates.publication_in_force import in_force
from courses.display.wording import short_date
from courses.models import Letter, Professor, Response, ScheduledClass, Student, Term, Version
from courses.notifications import outbox
from courses.versions.comparing import class_changes, where_and_who

_Week = frozenset[str]
"""The uids of one person's classes."""


class _Publication:
    """A published version in words, or the lack of one. Thousands of letters share its lines."""

    def __init__(self, version: Version | None) -> None:
        self.version = version
        self.classes: dict[str, ScheduledClass] = {}
        self.lines: dict[str, str] = {}
        if version is None:
            return
        for item in sorted(version.classes.all(), key=lambda item: item.time_order):
            self.classes[item.uid] = item
            self.lines[item.uid] = f"{item}: {where_and_who(version, item)}"
        self._places = {uid: place for place, uid in enumerate(self.classes)}

    def in_order(self, week: _Week) -> list[str]:
        """The uids of a week's classes, earliest first."""
        return sorted(week & self.classes.keys(), key=lambda uid: self._places[uid])

    def student_weeks(self, **filters: object) -> dict[int, _Week]:
        if self.version is None:
            return {}
        grades = self.version.grades.filter(**filters).exclude(student=None).order_by()
        return {pk: frozenset(uids) for pk, uids in grades.values_list("student", "classes")}

    def professor_weeks(self) -> dict[int | None, _Week]:
        weeks: dict[int | None, _Week] = defaultdict(frozenset)
        for item in self.classes.values():
            for teacher in item.professors:
                weeks[teacher.pk] |= {item.uid}
        return weeks


class _News:
    """What one publication changed in people's weeks."""

    def __init__(self, previous: Version | None, version: Version) -> None:
        self.old, self.new = _Publication(previous), _Publication(version)
        before, after = self.old.classes.values(), self.new.classes.values()
        self._changed = class_changes(previous, before, version, after) if previous else {}
        self.about = cache(self._about)

    def _about(self, before: _Week, after: _Week) -> str:
        """The text that gives the changes to one week, and that week. It is "" if none changed."""
        changes = list(self._changes(before, after))
        if not changes:
            return ""
        week = [f"- {self.new.lines[uid]}" for uid in self.new.in_order(after)]
        paragraphs = ["\n".join([_("Your week:"), *week]) if week else _("You now have no class.")]
        if before:
            paragraphs.insert(0, "\n".join([_("What changed:"), *changes]))
        if self.new.version and (first_day := self.new.version.first_day):
            paragraphs.insert(0, _("This holds from %(day)s.") % {"day": short_date(first_day)})
        return "\n\n".join(paragraphs)

    def _changes(self, before: _Week, after: _Week) -> Iterator[str]:
        old, new = self.old, self.new
        for uid in old.in_order(before - after):
            yield "- " + _("Out: %(class)s") % {"class": old.lines[uid]}
        for uid in new.in_order(after):
            if uid not in before:
                yield "- " + _("In: %(class)s") % {"class": new.lines[uid]}
            elif uid in self._changed:
                was = self._changed[uid].before
                yield "- " + _("%(class)s (was: %(was)s)") % {"class": new.lines[uid], "was": was}


def tell_of_publication(
    version: Version, previous: Version | None, site: str, **signal: Any
) -> None:
    """Write to each student and professor whose week differs from the `previous` publication's.

    If an earlier publication would still have held on the new one's first day, those whose change
    only comes sooner are told too.
    """
    if not settings.SENDS_MAIL:
        return
    written: dict[tuple[int | None, int | None], Letter] = {}
    with outbox.in_the_colleges_language():
        term = version.term
        replaced = previous and in_force(term, version.first_day or date.min, latest=previous)
        for earlier in dict.fromkeys([previous, replaced]):
            news = _News(earlier, version)
            for one in [*_to_students(news, term, site), *_to_professors(news, term, site)]:
                one.first_day = version.first_day
                written.setdefault((one.student_id, one.professor_id), one)
    outbox.post(version.term, Letter.Kind.WEEK, written.values())


def _to_students(news: _News, term: Term, site: str) -> Iterator[Letter]:
    before, after, link = news.old.student_weeks(), news.new.student_weeks(), _link_to_approve(site)
    subjects = _subjects(term)
    for pk, account in outbox.reachable(Student.objects.all()).values_list("pk", "user"):
        was = before.get(pk, frozenset())
        if pk in after and (text := news.about(was, after[pk])):
            body = _body(text, link if account else "")
            yield Letter(student_id=pk, subject=subjects[bool(was)], body=body)


def _to_professors(news: _News, term: Term, site: str) -> Iterator[Letter]:
    before, after = news.old.professor_weeks(), news.new.professor_weeks()
    address = site + reverse("my-week", query={"as": "professor"})
    link, subjects = _("See your week: %(link)s") % {"link": address}, _subjects(term)
    hired = Professor.objects.filter(placeholder=False)
    for pk, account in outbox.reachable(hired).values_list("pk", "user"):
        if text := news.about(before[pk], after[pk]):
            body = _body(text, link if account else "")
            yield Letter(professor_id=pk, subject=subjects[bool(before[pk])], body=body)


def _subjects(term: Term) -> dict[bool, str]:
    """The subject of a letter, by whether the person already had a week."""
    return {
        False: _("%(term)s: your timetable is published") % {"term": term},
        True: _("%(term)s: your timetable has changed") % {"term": term},
    }


def _link_to_approve(site: str) -> str:
    return _("See your grade and approve it: %(link)s") % {"link": site + reverse("my-week")}


def _body(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def is_told(student: Student) -> bool:
    """Whether an answer reaches this student by e-mail."""
    return settings.SENDS_MAIL and outbox.reachable(Student.objects.filter(pk=student.pk)).exists()


def tell_of_answer(response: Response, amended: Version | None, site: str, **signal: Any) -> None:
    """Write a student one letter, with the answer and what the `amended` version changed."""
    if not is_told(response.student):
        return
    with outbox.in_the_colleges_language():
        changes, pk = "", response.student_id
        if amended:
            news = _News(amended.parent, amended)
            before, after = (one.student_weeks(student=pk)[pk] for one in (news.old, news.new))
            changes = news.about(before, after)
        letter = Letter(
            student_id=pk,
            subject=_("%(term)s: your request was answered") % {"term": response.term},
            body=_body(
                _("Your request:") + f" {response.note}",
                _("Answer") + f": {response.answer}",
                changes,
                _link_to_approve(site),
            ),
        )
    if amended and changes:
        letter.first_day = amended.first_day or timezone.localdate()
    outbox.post(response.term, Letter.Kind.ANSWER, [letter])
