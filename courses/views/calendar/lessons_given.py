"""The published timetable on real dates: the hours that each class gets, and any one week."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_tables2 import RequestConfig

from courses.accounts.access import Request, planners
from courses.dates.lessons import DatedLesson
from courses.dates.timeline import Timeline, timeline_of
from courses.dates.week_sheet import WeekSheet, week_around
from courses.diary.conflicts import troubles
from courses.diary.shortfall import tallies
from courses.diary.week_corrections import weekday_counts
from courses.display.groups import By, Group, groups
from courses.exporting.diary import dates_workbook, shortfall_workbook
from courses.exporting.sheets import download
from courses.forms.diary import TallyFilter
from courses.forms.request_fields import asked_day
from courses.models import Term
from courses.tables.listing import PAGE_SIZE
from courses.tables.shortfall import ShortfallTable, dates_link


@planners
def shortfall(request: Request) -> HttpResponse:
    """Of the user's own courses."""
    timeline = timeline_of(request.term)
    if timeline is None:
        return render(request, "calendar/shortfall.html")
    everyone = tallies(timeline, lambda item: request.access.owns(item.course_id))
    filters = TallyFilter(request.GET)
    matching = filters.matching(everyone)
    if "export" in request.GET:
        return download(shortfall_workbook(matching), f"{request.term} - {_('Lessons given')}.xlsx")
    unused = [] if any(one.unscheduled for one in everyone) else ["unscheduled"]
    table = ShortfallTable(matching, dates_link, exclude=unused)
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    context = {
        "timeline": timeline,
        "table": table,
        "filters": filters,
        "total": len(everyone),
        "short": sum(one.shortfall > 0 for one in everyone),
        "hours_short": sum(one.shortfall for one in everyone),
        "counts": weekday_counts(timeline.calendar, timeline.latest.clock.days),
        "conflicts": troubles(timeline, (one.item for one in everyone)),
    }
    return render(request, "calendar/shortfall.html", context)


def warn_of_troubles(request: Request, term: Term) -> None:
    """For a view that has just moved lessons, perhaps from under a substitute or onto a make-up."""
    timeline = timeline_of(Term.objects.get(pk=term.pk))
    if timeline is None or not timeline.calendar.changes:
        return
    classes = timeline.stretches[-1].classes.values()
    if found := troubles(timeline, (one for one in classes if request.access.owns(one.course_id))):
        text = ngettext(
            "%(count)s change to a single lesson needs a look, in Lessons given.",
            "%(count)s changes to single lessons need a look, in Lessons given.",
            len(found),
        )
        messages.warning(request, text % {"count": len(found)})


@planners
def week_by_dates(request: Request) -> HttpResponse:
    """One cohort's, professor's or room's week. `export` asks for all their dates in Excel."""
    timeline = timeline_of(request.term)
    choices = _choices(timeline) if timeline else {}
    if timeline is None or not choices:
        return render(request, "calendar/by_dates.html")
    whose = request.GET.get("whose", "")
    if whose not in choices:
        own = (key for key, one in choices.items() if _is_own(request, one))
        whose = next(own, next(iter(choices)))
    if "export" in request.GET:
        content = dates_workbook(_lessons_of(timeline, choices[whose]))
        return download(content, f"{request.term} {choices[whose].title}.xlsx")
    week, its_days = week_around(timeline, asked_day(request.GET))
    context: dict[str, Any] = {
        "timeline": timeline,
        "sheet": WeekSheet(timeline, week, _lessons_of(its_days, choices[whose])),
        "whose": whose,
        "choices": [(By(one.by).label, key, one.title) for key, one in choices.items()],
    }
    return render(request, "calendar/by_dates.html", context)


def _is_own(request: Request, group: Group) -> bool:
    return any(request.access.owns(item.course_id) for item in group.classes)


def _choices(timeline: Timeline) -> dict[str, Group]:
    """From all the publications, so that a professor who has left can still be looked up."""
    sources = {stretch.source.pk: stretch for stretch in timeline.stretches}.values()
    classes = [item for stretch in sources for item in stretch.classes.values()]
    latest = timeline.term.versions.get(pk=timeline.latest.pk)
    return {
        f"{by}:{group.key}": group
        for by in (By.COHORT, By.PROFESSOR, By.ROOM)
        for group in groups(latest, classes, by)
    }


def _lessons_of(timeline: Timeline, group: Group) -> list[DatedLesson]:
    """A substitute or a make-up lesson may bring a class to a professor or a room from outside."""
    rows, changed = {item.pk for item in group.classes}, timeline.calendar.changes
    lessons = timeline.where(lambda item: item.pk in rows or item.uid in changed)

    def belongs(lesson: DatedLesson) -> bool:
        if group.by == By.ROOM and lesson.make_up:
            return lesson.room == group.key
        stands_in = group.by == By.PROFESSOR and any(t.code == group.key for t in lesson.professors)
        return lesson.item.pk in rows or stands_in

    return list(filter(belongs, lessons))
