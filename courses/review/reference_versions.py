"""The other timetables with which a version's hours are compared."""

from dataclasses import dataclass
from functools import cached_property

from courses.db.shared_cache import CachedResult, state_of
from courses.db.term_order import latest_term_first, terms_before
from courses.models import Version
from courses.problem.term_data import term_data
from courses.versions import storing


@dataclass
class Reference:
    """A version beside an `other` of the same term, whose hours it is measured against."""

    version: Version
    other: Version

    @cached_property
    def is_regraded(self) -> bool:
        """Whether `other` counts with today's students in their best grades. A timetable made by
        hand is often imported before its students are, so its own hours say nothing."""
        is_imported = self.other.origin == Version.Origin.IMPORTED
        return self.other.is_out_of_date and (is_imported or not self.other.has_students)

    @property
    def is_ready(self) -> bool:
        return not self.is_regraded or self.regraded.is_ready

    @cached_property
    def hours(self) -> int:
        return self.regraded.get() if self.is_regraded else self.other.hours

    @property
    def gain(self) -> int:
        return self.version.hours - self.hours

    @cached_property
    def classes(self) -> int:
        """How many classes `other` has. Hours compare badly if only one course was imported."""
        return self.other.classes.count()

    @property
    def regraded(self) -> CachedResult[int]:
        def work_out() -> int:
            data = term_data(self.other.term)
            return data.grader.hours(storing.staffed(storing.timetable_of(self.other, data)))

        return CachedResult("hours", state_of(self.other), work_out)


def references_for(version: Version) -> list[Reference]:
    """The version that it repairs, the last one published, and the last one made by hand."""
    others = version.term.versions.exclude(pk=version.pk)
    published = others.published()
    if version.is_published:
        published = published.filter(number__lt=version.number)
    repaired = others.filter(pk=version.parent_id or 0)
    found = [
        repaired.first() if version.origin == Version.Origin.REPAIRED else None,
        published.first(),
        others.filter(origin=Version.Origin.IMPORTED).first(),
    ]
    return [Reference(version, other) for other in dict.fromkeys(found) if other]


def earlier_term(version: Version) -> tuple[Version, float] | None:
    """The last publication of an earlier term, and its hours for each student. Its total would
    compare with nothing, since it had other students."""
    earlier = Version.objects.published().filter(term__in=terms_before(version.term), hours__gt=0)
    if other := earlier.select_related("term").order_by(latest_term_first(), "-number").first():
        students = other.head_count
        return (other, other.hours / students) if students else None
    return None
