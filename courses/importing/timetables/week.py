"""The week that a timetable needs, and the slots of that week which each of its lessons takes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.timetables import slots as cutting
from courses.importing.timetables.layouts.times import (
    AFTERNOON,
    EVENING,
    MORNING,
    DayNumber,
    Meeting,
    Numbered,
    Span,
    part_of_day,
)
from courses.importing.timetables.layouts.written import Written
from courses.importing.timetables.new_records import NewRecords
from courses.importing.timetables.slots import Times
from courses.importing.values import BadValueError
from courses.importing.week_values import weekdays_text
from courses.models.times_and_breaks import FAGOC_EVENING, Clock, day_name, short_day_name
from solver.model import MINUTES_A_DAY, SATURDAY, clock_time, mask_of, minute_of

SUNDAY = SATURDAY + 1
_WEEKDAYS = frozenset(range(SATURDAY))
_LONGEST_CHANGE_OF_ROOMS = 15
_USUAL_MORNING = [(420, 470), (470, 520), (535, 585), (585, 635), (650, 700), (700, 750)]
_USUAL_TIMES = {
    MORNING: _USUAL_MORNING,
    AFTERNOON: [(start + 360, end + 360) for start, end in _USUAL_MORNING],
    EVENING: [(minute_of(start), minute_of(end)) for start, end in FAGOC_EVENING],
}
"""For numbered lessons in a part of the day that the term's week lacks."""


def part_labels() -> dict[str, str]:
    return {MORNING: _("Morning"), AFTERNOON: _("Afternoon"), EVENING: _("Evening")}


def days_like(day: int) -> frozenset[int]:
    """Weekdays have the same times. Saturday and Sunday each have their own."""
    return _WEEKDAYS if day in _WEEKDAYS else frozenset({day})


def _times_of(clock: Clock) -> list[Times]:
    return [(minute_of(start), minute_of(end)) for start, end in clock.times]


def _text(spans: Iterable[Times]) -> str:
    return ", ".join(f"{clock_time(start)}–{clock_time(end)}" for start, end in sorted(spans))


class WeekReader:
    """It is made before the week changes. `propose` adds what the week lacks, and `slots` reads a
    lesson against the week that results."""

    def __init__(self, changes: Changes, lessons: list[Written]) -> None:
        self.changes, self.lessons = changes, lessons
        self._old = changes.clock
        self._is_unused = self._old == Clock() and not changes.term.cohorts.exists()
        meetings = [meeting for written in lessons for meeting in written.meetings]
        self._monday = self._number_of_monday(meetings)
        spans = [meeting.time for meeting in meetings if isinstance(meeting.time, Span)]
        self._starts = sorted({span.start for span in spans})
        self._length = self._slot_length([(start, end) for start, end in spans if end])

    def _number_of_monday(self, meetings: list[Meeting]) -> int:
        """That of the system which wrote the file, if it is known. Otherwise the count that leaves
        the fewest lessons on the weekend, and Brazil's own wins a tie."""
        numbers = Counter(day.number for day, _time in meetings if isinstance(day, DayNumber))
        if not numbers:
            return 0

        def on_the_weekend(monday: int) -> int:
            return numbers[(monday + SATURDAY) % 7 or 7 * (7 in numbers)] + 3 * sum(
                count for number, count in numbers.items() if (number - monday) % 7 == SUNDAY
            )

        stated = (written.number_of_monday for written in self.lessons)
        likeliest = next(filter(None, stated), min((2, 1, 0), key=on_the_weekend))
        choices = {
            "1": _("1 is Monday"),
            "2": _("1 is Sunday, and 2 is Monday"),
            "0": _("0 is Monday, and 1 is Tuesday"),
        }
        text = _("The days are numbered: %(numbers)s. Which is Monday?")
        answer = self.changes.questions.ask(
            "timetable:monday",
            text % {"numbers": ", ".join(map(str, sorted(numbers)))},
            choices,
            str(likeliest),
            rows=numbers.total(),
        )
        return int(answer or 0)

    def _slot_length(self, spans: list[Times]) -> int:
        old = _times_of(self._old)
        if spans and all(cutting.fits(span, old) for span in spans):
            return cutting.likely_length(old)
        steps = [(a, b) for a, b in pairwise(self._starts) if 40 <= b - a <= 60]
        length = cutting.likely_length(spans or steps or old)
        if not spans or any(end - start <= cutting.LONGEST_SLOT for start, end in spans):
            return length
        text = _("The file has lessons such as %(times)s. How long is one slot?")
        answer = self.changes.questions.ask(
            "timetable:slot-length",
            text % {"times": _text(spans[:1])},
            {str(n): _("%(count)s minutes") % {"count": n} for n in sorted(cutting.USUAL_LENGTHS)},
            str(length),
        )
        return int(answer or length)

    def _day(self, day: int | DayNumber) -> int:
        return (day.number - self._monday) % 7 if isinstance(day, DayNumber) else day

    def _span(self, time: Span, slots: Sequence[Times]) -> Times:
        """A lesson with no end is one slot."""
        if time.end is not None:
            return time.start, time.end
        later = [start for start in self._starts if start > time.start]
        end = min(time.start + self._length, *later[:1], MINUTES_A_DAY - 1)
        return time.start, dict(slots).get(time.start, end)

    def _part(self, time: Numbered, written: Written) -> str:
        """Empty where the week has several, so that the cohort's shift must tell."""
        if part := time.part or next((name.shift for name in written.cohorts if name.shift), ""):
            return part
        if not self._is_unused:
            parts = {part_of_day(start) for start, _end in _times_of(self._old)}
            return parts.pop() if len(parts) == 1 else ""
        key, proposal = "timetable:numbered-shift", EVENING
        if key not in self.changes.questions.asked:
            times = (time for one in self.lessons for _day, time in one.meetings)
            if max(t.number for t in times if isinstance(t, Numbered)) > len(FAGOC_EVENING):
                proposal = MORNING
        text = _("The lessons are numbered, with no clock times. In which shift are they?")
        return self.changes.questions.ask(key, text, part_labels(), proposal) or proposal

    def _series(self, part: str, count: int, slots: Sequence[Times]) -> list[Times]:
        """The first slots of a part of the day. Those that the week lacks get usual times."""
        series = [slot for slot in slots if part_of_day(slot[0]) == part] or [*_USUAL_TIMES[part]]
        while len(series) < count:
            following = next((slot for slot in slots if slot[0] >= series[-1][1]), None)
            end = series[-1][1]
            is_next = following and following[0] < end + self._length
            series.append(following if following and is_next else (end, end + self._length))
        return [slot for slot in series[:count] if slot[1] < MINUTES_A_DAY]

    def _wanted(self) -> dict[int, Counter[Times]]:
        """By day, the spans in which the file has lessons."""
        old = _times_of(self._old)
        wanted: dict[int, Counter[Times]] = defaultdict(Counter)
        assumed: set[Times] = set()
        for written in self.lessons:
            for day, time in written.meetings:
                spans = wanted[self._day(day)]
                if isinstance(time, Span):
                    spans[self._span(time, old)] += 1
                elif part := self._part(time, written):
                    spans.update(series := self._series(part, time.number, old))
                    assumed.update(slot for slot in series if self._is_unused or slot not in old)
        if assumed:
            text = _(
                "Numbered lessons were given these times: %(times)s. You can correct them on the "
                "page Week."
            )
            self.changes.note(text % {"times": _text(assumed)})
        return wanted

    def _kept_times(self, spans: Counter[Times]) -> list[Times]:
        """Those of the term's week that stay."""
        old = _times_of(self._old)
        misfits = [span for span in spans if not cutting.fits(span, old)]
        at_odds = [
            span
            for span in misfits
            if any(cutting.overlap(span, slot) and not _is_inside(slot, span) for slot in old)
        ]
        is_replaced = self._is_unused
        if at_odds and not self._is_unused:
            text = _("The file has times that are not the week's: %(times)s. Which are right?")
            is_default = self._old == Clock() and not self.changes.term.versions.exists()
            answer = self.changes.questions.ask(
                "timetable:other-times",
                text % {"times": _text(at_odds[:6])},
                {
                    "week": _("The week's: put each lesson in the nearest slots"),
                    "file": _("The file's: change the week"),
                },
                "file" if is_default else "week",
                is_remembered=False,
            )
            is_replaced = answer == "file"
        parts = {part_of_day(start) for start, _end in at_odds if is_replaced}
        if self._is_unused and all(part_of_day(start) != EVENING for start, _end in spans):
            return []
        return [slot for slot in old if part_of_day(slot[0]) not in parts]

    def propose(self, records: NewRecords) -> None:
        """A week that nothing uses yet becomes the file's. Any other only grows, unless the user
        says that the file's times are the right ones."""
        wanted = self._wanted()
        if not wanted:
            return
        spans = sum(wanted.values(), Counter[Times]())
        kept = self._kept_times(spans)
        times = cutting.with_slots_for(spans, kept, self._length)
        days = max(max(wanted) + 1, len(_WEEKDAYS) if self._is_unused else self._old.days)
        open_days = self._open_days(wanted, times, kept)
        old = _times_of(self._old)
        if not times or ((days, times) == (self._old.days, old) and not self._is_unused):
            return
        source = self.lessons[0]
        records.add("term", source, last_day=short_day_name(days - 1))
        gaps = [following[0] - slot[1] for slot, following in pairwise(times)]
        for slot, gap in zip(times, [*gaps, 0], strict=True):
            is_usual_gap = slot not in old and 0 < gap == min(gaps) <= _LONGEST_CHANGE_OF_ROOMS
            records.add(
                "times",
                source,
                start=clock_time(slot[0]),
                end=clock_time(slot[1]),
                break_after="no" if is_usual_gap else "",
                starts_shift="",
                days="" if len(open_days[slot]) == days else weekdays_text(open_days[slot]),
            )
        if SUNDAY in wanted and self._old.days <= SUNDAY:
            text = _(
                "The file has lessons on Sunday, so the week gets a Sunday with only their times. "
                "If they are not real lessons, delete their offerings and that day."
            )
            self.changes.note(text)

    def _open_days(
        self, wanted: dict[int, Counter[Times]], times: list[Times], kept: list[Times]
    ) -> dict[Times, frozenset[int]]:
        old = _times_of(self._old)
        found = dict.fromkeys(times, frozenset[int]())
        for slot in kept:
            days = self._old.open_days(old.index(slot))
            found[slot] = frozenset(range(self._old.days)) if days is None else days
            if self._is_unused:
                found[slot] = _WEEKDAYS
        for day, spans in wanted.items():
            for n in {n for span in spans for n in cutting.covered(span, times)}:
                found[times[n]] |= days_like(day)
        return found

    def slots(self, written: Written, shift: int) -> int:
        """`shift` is the slots of its cohort's shift, if any. It may raise `BadValueError`."""
        clock = self.changes.clock
        times, taken = _times_of(clock), []
        for written_day, time in written.meetings:
            if (day := self._day(written_day)) >= clock.days:
                raise BadValueError(_("This term's week has no %(day)s.") % {"day": day_name(day)})
            if isinstance(time, Span):
                places = self._places(self._span(time, times), times)
            else:
                its_own = [n for d, n in clock.week.cells(shift or clock.open_slots) if d == day]
                places = self._nth(time, written, [times[n] for n in its_own] or times)
            taken += [clock.week.slot(day, n) for n in places]
        return mask_of(taken)

    def _places(self, span: Times, times: list[Times]) -> list[int]:
        places = cutting.covered(span, times)
        if not cutting.fits(span, times):
            text = _(
                "All days share one series of times, so lessons at other times were put in the "
                "nearest slots: %(given)s is in %(slots)s."
            )
            slots = [(times[places[0]][0], times[places[-1]][1])]
            self.changes.note(text % {"given": _text([span]), "slots": _text(slots)})
        return places

    def _nth(self, time: Numbered, written: Written, of_the_shift: list[Times]) -> list[int]:
        times = _times_of(self.changes.clock)
        part = self._part(time, written)
        series = self._series(part, time.number, times) if part else of_the_shift
        if len(series) < time.number or series[time.number - 1] not in times:
            text = _("The week has no lesson number %(number)s. Set its times on the page Week.")
            raise BadValueError(text % {"number": time.number})
        return [times.index(series[time.number - 1])]


def _is_inside(slot: Times, span: Times) -> bool:
    return span[0] <= slot[0] and slot[1] <= span[1]
