"""What an import will result in, in the coordinator's terms.

A misread file seldom has a fault, but it has an absurd result: professors who are free all week,
or every offering in the first period. These sentences let the user see that before it is written.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses import models
from courses.importing.changes import Changes, Outcome
from courses.importing.columns import Row

_EVENING_STARTS = "17:00"
_MOST_PERIODS = 12
_MOST_NAMES = 4


def results_of(plan: Changes) -> list[str]:
    """Of the rows that are new or changed."""
    tellers = {
        "times": _week,
        "disciplines": _disciplines,
        "curricula": _curricula,
        "cohorts": _cohorts,
        "professors": _professors,
        "qualifications": _qualifications,
        "offerings": _offerings,
        "students": _students,
        "history": _history,
    }
    results: list[str] = []
    for table, tell in tellers.items():
        if rows := [entry.row for entry in plan.outcomes.get(table, Outcome()).entries]:
            results += tell(plan, rows)
    return results


def _number(count: int) -> str:
    return number_format(count, force_grouping=True)


def _average(values: list[int]) -> str:
    tenths = round(sum(values) / len(values), 1)
    return number_format(tenths, 0 if tenths.is_integer() else 1)


def _counted(text: str, count: int, **others: object) -> str:
    return text % {"count": _number(count), **others}


def _listed(names: list[str]) -> str:
    shown, others = ", ".join(names[:_MOST_NAMES]), len(names) - _MOST_NAMES
    return _counted(_("%(names)s and %(count)s more"), others, names=shown) if others > 0 else shown


def _spread(periods: Iterable[int | None]) -> str:
    counts = Counter(period for period in periods if period)
    if not counts:
        return _("in no period")
    if len(counts) == 1 and counts.total() > 1:
        return _("all in period %(period)s") % {"period": min(counts)}
    if len(counts) == 1:
        return _("in period %(period)s") % {"period": min(counts)}
    if len(counts) > _MOST_PERIODS:
        return _("in periods %(first)s to %(last)s") % {"first": min(counts), "last": max(counts)}
    first, *later = sorted(counts)
    parts = [_counted(_("%(count)s in period %(period)s"), counts[first], period=first)]
    parts += [_counted(_("%(count)s in %(period)s"), counts[n], period=n) for n in later]
    return ", ".join(parts)


def _week(plan: Changes, rows: list[Row]) -> Iterator[str]:
    clock = plan.clock
    yield _("A week of %(days)s days, with %(slots)s slots a day from %(first)s to %(last)s.") % {
        "days": clock.days,
        "slots": len(clock.times),
        "first": clock.times[0][0],
        "last": clock.times[-1][1],
    }


def _disciplines(plan: Changes, rows: list[Row]) -> Iterator[str]:
    rows = [row for row in rows if not row["undescribed"]]
    if not rows:
        return
    text = ngettext(
        "%(count)s discipline, of %(load)s hours a week, %(spread)s.",
        "%(count)s disciplines, of %(load)s hours a week on average: %(spread)s.",
        len(rows),
    )
    load = _average([row["load"] or 0 for row in rows])
    yield _counted(text, len(rows), load=load, spread=_spread(row["period"] for row in rows))
    if count := sum(bool(row["prerequisites"] or row["alternative_prerequisites"]) for row in rows):
        text = ngettext(
            "%(count)s discipline has prerequisites.",
            "%(count)s disciplines have prerequisites.",
            count,
        )
        yield _counted(text, count)


def _curricula(plan: Changes, rows: list[Row]) -> Iterator[str]:
    if len({row["course"] for row in rows}) > 1 and "disciplines" in plan.outcomes:
        return  # it would repeat what was said of the disciplines
    names = sorted({f"{row['course']} {row['curriculum']}" for row in rows})
    text = ngettext(
        "The curriculum %(names)s gets disciplines: %(spread)s.",
        "The curricula %(names)s get disciplines: %(spread)s.",
        len(names),
    )
    yield text % {"names": _listed(names), "spread": _spread(row["period"] for row in rows)}


def _cohorts(plan: Changes, rows: list[Row]) -> Iterator[str]:
    text = ngettext(
        "%(count)s cohort, of %(courses)s.", "%(count)s cohorts, of %(courses)s.", len(rows)
    )
    yield _counted(text, len(rows), courses=_listed(sorted({row["course"] for row in rows})))


def _professors(plan: Changes, rows: list[Row]) -> Iterator[str]:
    clock, teaching = plan.clock, [row for row in rows if row["teaches"]]
    every_slot = (1 << clock.week.size) - 1 & ~clock.closed_slots
    free = [every_slot & ~row["closed_slots"] for row in teaching]
    days = [len({day for day, _slot in clock.week.cells(slots)}) for slots in free]
    if free and all(slots == every_slot for slots in free):
        text = ngettext(
            "%(count)s professor, free all week.",
            "%(count)s professors, all free all week.",
            len(free),
        )
        yield _counted(text, len(free))
    elif free:
        text = ngettext(
            "%(count)s professor, free on %(days)s.",
            "%(count)s professors, free on %(days)s on average.",
            len(free),
        )
        yield _counted(text, len(free), days=_days(days, clock.times[0][0] >= _EVENING_STARTS))
    if count := days.count(0):
        text = ngettext(
            "%(count)s professor has no free slot.",
            "%(count)s professors have no free slot.",
            count,
        )
        yield _counted(text, count)
    if count := len(rows) - len(teaching):
        text = ngettext(
            "%(count)s professor does not teach this term.",
            "%(count)s professors do not teach this term.",
            count,
        )
        yield _counted(text, count)


def _days(days: list[int], are_evenings: bool) -> str:
    average = _average(days)
    plurality = 1 if average == "1" else 2
    if are_evenings:
        return ngettext("%(days)s evening", "%(days)s evenings", plurality) % {"days": average}
    return ngettext("%(days)s day", "%(days)s days", plurality) % {"days": average}


def _qualifications(plan: Changes, rows: list[Row]) -> Iterator[str]:
    professors = {row["professor"] for row in rows}
    taught = Counter(professor for professor, _discipline in plan.after("qualifications"))
    text = ngettext(
        "Disciplines that %(count)s professor can teach: %(average)s.",
        "Disciplines that each of %(count)s professors can teach: %(average)s on average.",
        len(professors),
    )
    yield _counted(text, len(professors), average=_average([taught[code] for code in professors]))


def _offerings(plan: Changes, rows: list[Row]) -> Iterator[str]:
    text = ngettext(
        "%(count)s offering, %(spread)s.", "%(count)s offerings: %(spread)s.", len(rows)
    )
    yield _counted(text, len(rows), spread=_spread(row["period"] for row in rows))
    if count := sum(bool(row["joint_cohorts"]) for row in rows):
        text = ngettext(
            "%(count)s offering is a joint class.", "%(count)s offerings are joint classes.", count
        )
        yield _counted(text, count)


def _shares(labels: Iterable[tuple[str, object]], values: Iterable[str]) -> str:
    counts = Counter(values)
    return ", ".join(
        f"{label}: {_number(counts[value])}" for value, label in labels if counts[value]
    )


def _students(plan: Changes, rows: list[Row]) -> Iterator[str]:
    text = ngettext(
        "%(count)s student (%(statuses)s), %(spread)s.",
        "%(count)s students (%(statuses)s): %(spread)s.",
        len(rows),
    )
    statuses = _shares(models.Student.Status.choices, (row["status"] for row in rows))
    enrolled = [row["period"] for row in rows if row["period"]]
    spread = _spread(enrolled)
    if 0 < len(enrolled) < len(rows):
        spread = _("%(enrolled)s enrolled, %(spread)s") % {
            "enrolled": len(enrolled),
            "spread": spread,
        }
    yield _counted(text, len(rows), statuses=statuses, spread=spread)


def _history(plan: Changes, rows: list[Row]) -> Iterator[str]:
    students = len({row["student"] for row in rows})
    text = ngettext(
        "Results of %(count)s student (%(outcomes)s).",
        "Results of %(count)s students (%(outcomes)s).",
        students,
    )
    outcomes = _shares(models.HistoryEntry.Outcome.choices, (row["outcome"] for row in rows))
    yield _counted(text, students, outcomes=outcomes)
    before, changed = plan.before("history"), plan.outcomes["history"].changed
    if count := sum(entry.row["outcome"] == "failed" for entry in changed.values()):
        text = ngettext(
            "%(count)s pass becomes a failure.", "%(count)s passes become failures.", count
        )
        yield _counted(text, count)
    if count := sum(before[key]["outcome"] == "failed" for key in changed):
        text = ngettext(
            "%(count)s failure becomes a pass.", "%(count)s failures become passes.", count
        )
        yield _counted(text, count)
