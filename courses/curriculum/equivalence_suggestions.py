"""Equivalences that are suggested from equal names, and their confirmation."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from courses.accounts.permissions import Access
from courses.curriculum.equivalences import Equivalences, foreign_text
from courses.curriculum.owed_and_passed import curriculum_periods
from courses.db import bulk
from courses.db.change_log import log_changes
from courses.db.revisions_and_locks import data_changed, take_turn
from courses.errors import RefusedError
from courses.models import Discipline, Term
from solver.text import plain_name


class Likeness(StrEnum):
    """How alike the disciplines of a suggestion are, besides their name. The surest is first."""

    ONE_COURSE = "one-course"
    """The same load and course: usually one discipline in several curricula."""
    SEVERAL_COURSES = "several-courses"
    SIDE_BY_SIDE = "side-by-side"
    """One curriculum holds two of them, or one asks for another, so a student may need both."""
    OTHER_LOADS = "other-loads"


class Member(NamedTuple):
    """What the suggestions read of a discipline. There may be thousands."""

    pk: int
    name: str
    code: str
    course: int | None
    course_code: str | None
    period: int
    load: int

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class Suggestion(NamedTuple):
    members: list[Member]
    likeness: Likeness
    is_offered: bool

    @property
    def key(self) -> str:
        """Its name in a form: its disciplines' row numbers."""
        return "-".join(str(member.pk) for member in self.members)


class MemberChoice(NamedTuple):
    """One discipline of a suggestion, for choosing them one by one."""

    member: Member
    is_offered: bool
    is_own: bool
    brings: list[str]
    """The codes of its present equivalents, which would join the others with it."""


class Suggestions:
    """The equivalences that one user is offered, and may confirm."""

    def __init__(self, term: Term, access: Access) -> None:
        self._access = access
        self._known = Equivalences()
        self._offered = set(term.offerings.values_list("discipline", flat=True))
        rows = Discipline.objects.annotate(course_code=F("course__code")).order_by("code")
        self._members = {row[0]: Member(*row) for row in rows.values_list(*Member._fields)}

    def matching(self, words: str) -> list[Suggestion]:
        """The suggestions with these words in their name. Those with a discipline that is offered
        this term come first, since only they change its timetable."""
        wanted, together = plain_name(words).split(), _taken_together()
        found = [
            Suggestion(members, _likeness(members, together), self._is_offered(members))
            for name, namesakes in sorted(self._by_name().items())
            if all(word in name for word in wanted)
            for members in self._groups(namesakes)
        ]
        return sorted(found, key=lambda suggestion: not suggestion.is_offered)

    def _by_name(self) -> dict[str, list[Member]]:
        """The disciplines by their plain name. Parts and replaced disciplines stay out, since they
        are often named like their whole or their replacement."""
        rows = Discipline.objects.filter(described=True, part_of=None, replaced_by=None)
        by_name = defaultdict(list)
        for pk in rows.order_by("code").values_list("pk", flat=True):
            by_name[plain_name(self._members[pk].name)].append(self._members[pk])
        return by_name

    def _groups(self, namesakes: list[Member]) -> Iterator[list[Member]]:
        """A group for each load, and one across the loads, unless they are one class already."""
        by_load = defaultdict(list)
        for member in namesakes:
            by_load[member.load].append(member)
        seen = []
        for group in map(self._joinable, [*by_load.values(), namesakes]):
            if group not in seen and self._known.newly_joined({member.pk for member in group}):
                seen.append(group)
                yield group

    def _joinable(self, group: list[Member]) -> list[Member]:
        """The members that the user may join: their own, and one class of other courses'."""
        joinable = [member for member in group if self._access.owns(member.course)]
        if len(joinable) in (0, len(group)):
            return joinable
        for member in sorted(group, key=lambda member: member.pk not in self._offered):
            if member not in joinable and not self._foreign_joined([*joinable, member]):
                joinable.append(member)
        return joinable

    def _is_offered(self, members: list[Member]) -> bool:
        return any(member.pk in self._offered for member in members)

    def _foreign_joined(self, members: Iterable[Member]) -> list[Member]:
        """Other courses' disciplines that these would make equivalent to each other. Equivalence
        is transitive, so a discipline of one's own could be the bridge between two of them."""
        reached = (self._members[pk] for pk in self._known.merged(one.pk for one in members))
        foreign = {one.pk for one in reached if one.course and not self._access.owns(one.course)}
        return [self._members[pk] for pk in sorted(self._known.newly_joined(foreign))]

    def candidates(self, pks: Iterable[int]) -> list[MemberChoice]:
        return [
            MemberChoice(
                member,
                is_offered=member.pk in self._offered,
                is_own=self._access.owns(member.course),
                brings=sorted(
                    self._members[pk].code for pk in self._known.merged([member.pk]) - {member.pk}
                ),
            )
            for member in self._existing(pks)
        ]

    def _existing(self, pks: Iterable[int]) -> list[Member]:
        return [self._members[pk] for pk in dict.fromkeys(pks) if pk in self._members]

    def join(self, pks: Iterable[int]) -> tuple[Member, list[Member]]:
        """Check a group, and count it as joined for the checks of the next. The result is one of
        the user's disciplines, and the others to link it to."""
        chosen = self._existing(pks)
        if len(chosen) < 2:
            names = [f"{member.name}:" for member in chosen]
            raise RefusedError(" ".join([*names, _("Tick at least two disciplines.")]))
        lead = next((member for member in chosen if self._access.owns(member.course)), None)
        if lead is None:
            raise PermissionDenied
        if foreign := self._foreign_joined(chosen):
            raise RefusedError(foreign_text(foreign))
        others = [member for member in chosen if member != lead]
        for other in others:
            self._known.neighbours[lead.pk].add(other.pk)
            self._known.neighbours[other.pk].add(lead.pk)
        return lead, others


def _taken_together() -> dict[int, set[object]]:
    """By discipline, marks that two share when one student may have to take both: a curriculum
    that holds them, or a link of prerequisite between them."""
    marks: dict[int, set[object]] = defaultdict(set)
    for curriculum, disciplines in curriculum_periods().items():
        for pk in disciplines:
            marks[pk].add(curriculum)
    for pk, prerequisites in bulk.links_of(Discipline.prerequisites).items():
        for other in prerequisites:
            marks[pk].add((pk, other))
            marks[other].add((pk, other))
    return marks


def _likeness(members: list[Member], together: dict[int, set[object]]) -> Likeness:
    if len({member.load for member in members}) > 1:
        return Likeness.OTHER_LOADS
    marks = Counter(mark for member in members for mark in together[member.pk])
    if max(marks.values(), default=0) > 1:
        return Likeness.SIDE_BY_SIDE
    if len({member.course for member in members}) > 1:
        return Likeness.SEVERAL_COURSES
    return Likeness.ONE_COURSE


@transaction.atomic
def confirm(term: Term, access: Access, groups: Sequence[Collection[int]]) -> int:
    """Make the disciplines of each group equivalent: all the groups, or none. Each must hold one
    of the user's. Returns how many disciplines that takes in."""
    if not groups:
        raise RefusedError(_("Tick at least one row."))
    take_turn()
    suggestions = Suggestions(term, access)
    linked: dict[Member, set[Member]] = defaultdict(set)
    for lead, others in map(suggestions.join, groups):
        linked[lead].update(others)
        for other in others:
            linked[other].add(lead)
    pairs = [(one.pk, other.pk) for one, others in linked.items() for other in others]
    bulk.add_links(Discipline.equivalents, pairs)
    added = {one.pk: ("", ", ".join(sorted(map(str, others)))) for one, others in linked.items()}
    log_changes(Discipline, access.user, "equivalents", added)
    data_changed()
    return len(linked)
