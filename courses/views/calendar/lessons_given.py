"""The published timetable on real dates: the hours that each class gets, and any one week."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses.accounts.permissions import Request, planners
from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline, timeline_of
from courses.dates.week_sheet import WeekSheet, week_around
from courses.diary.conflicts import conflicts_of
from courses.diary.required_hours_and_shortfall import tallies
from courses.diary.week_corrections import weekday_counts
from courses.display.grid_groups import By, ClassGroup, groups
from courses.exporting.diary import dates_workbook, shortfall_workbook
from courses.exporting.sheets import download
from courses.forms.diary import TallyFilter
from courses.forms.request_fields import asked_day
from courses.models import Term
from courses.tables.listing import listing
from courses.tables.shortfall import ShortfallTable, dates_link


@planners
def shortfall(request: Request) -> HttpResponse:
    """List the classes of the user's courses, with the hours that each lacks in the whole term."""
    timeline = timeline_of(request.term)
    if timeline is None:
        return render(request, "calendar/shortfall.html")
    classes = tallies(timeline, lambda item: request.access.owns(item.course_id))
    filters = TallyFilter(request.GET)
    matching = filters.matching(classes)
    unused = [] if any(one.unscheduled for one in classes) else ["unscheduled"]
    return listing(
        request,
        "calendar/shortfall.html",
        ShortfallTable(matching, dates_link, exclude=unused),
        workbook=lambda: shortfall_workbook(matching),
        file_name=f"{request.term} - {_('Lessons given')}",
        timeline=timeline,
        filters=filters,
        total=len(classes),
        short=sum(one.shortfall > 0 for one in classes),
        hours_short=sum(one.shortfall for one in classes),
        counts=weekday_counts(timeline.calendar, timeline.latest.clock.days),
        conflicts=conflicts_of(timeline, (one.item for one in classes)),
    )


def warn_of_conflicts(request: Request, term: Term) -> None:
    """Warn if lessons that were just moved left a substitute behind, or fell on a make-up."""
    timeline = timeline_of(Term.objects.get(pk=term.pk))
    if timeline is None or not timeline.calendar.changes:
        return
    classes = timeline.periods[-1].classes.values()
    if found := conflicts_of(
        timeline, (one for one in classes if request.access.owns(one.course_id))
    ):
        text = ngettext(
            "%(count)s change to a single lesson needs a look, in Lessons given.",
            "%(count)s changes to single lessons need a look, in Lessons given.",
            len(found),
        )
        messages.warning(request, text % {"count": len(found)})


@planners
def week_by_dates(request: Request) -> HttpResponse:
    """Show one cohort's, professor's or room's week. `export` gives all their dates in Excel."""
    timeline = timeline_of(request.term)
    choices = _choices(timeline) if timeline else {}
    if timeline is None or not choices:
        return render(request, "calendar/by_dates.html")
    whose = request.GET.get("whose", "")
    if whose not in choices:
        owns = request.access.owns
        own = (key for key, one in choices.items() if any(owns(c.course_id) for c in one.classes))
        whose = next(own, next(iter(choices)))
    if "export" in request.GET:
        content = dates_workbook(_lessons_of(timeline, choices[whose]))
        return download(content, f"{request.term} {choices[whose].title}.xlsx")
    week, its_days = week_around(timeline, asked_day(request.GET))
    context = {
        "timeline": timeline,
        "sheet": WeekSheet(timeline, week, _lessons_of(its_days, choices[whose])),
        "whose": whose,
        "choices": [(By(one.by).label, key, one.title) for key, one in choices.items()],
    }
    return render(request, "calendar/by_dates.html", context)


def _choices(timeline: Timeline) -> dict[str, ClassGroup]:
    """The cohorts, professors and rooms of all publications, even a professor who has left."""
    sources = {period.source.pk: period for period in timeline.periods}.values()
    classes = [item for period in sources for item in period.classes.values()]
    latest = timeline.term.versions.get(pk=timeline.latest.pk)
    return {
        f"{by}:{group.key}": group
        for by in (By.COHORT, By.PROFESSOR, By.ROOM)
        for group in groups(latest, classes, by)
    }


def _lessons_of(timeline: Timeline, group: ClassGroup) -> list[DatedLesson]:
    """A group's lessons, with those that a substitution or a make-up brings to it from outside."""
    own, changed = {item.pk for item in group.classes}, timeline.calendar.changes
    lessons = timeline.where(lambda item: item.pk in own or item.uid in changed)

    def belongs(lesson: DatedLesson) -> bool:
        if group.by == By.ROOM and lesson.make_up:
            return lesson.room == group.key
        stands_in = group.by == By.PROFESSOR and any(t.code == group.key for t in lesson.professors)
        return lesson.item.pk in own or stands_in

    return list(filter(belongs, lessons))
