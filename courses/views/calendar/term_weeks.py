"""The page on which a term's weeks are read and corrected."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from courses.accounts.permissions import Request, planners
from courses.dates.weeks_and_holidays import TermCalendar, calendar_of, days_between
from courses.diary import week_corrections
from courses.errors import RefusedError
from courses.forms.diary import TeachingWeeksForm
from courses.forms.request_fields import asked_day
from courses.views.calendar.lessons_given import warn_of_conflicts
from courses.views.form_pages import require_all_courses, saving, showing_refusal

_PARITIES = {"odd": False, "even": True}


@planners
def term_weeks(request: Request) -> HttpResponse:
    """Show the weeks to any planner. Only one who has all the courses may correct them."""
    if request.method == "POST":
        return _change(request)
    term, calendar = request.term, calendar_of(request.term)
    if calendar is None:
        return render(request, "calendar/term_weeks.html")
    today, weeks = timezone.localdate(), []
    for week in calendar.weeks:
        days = days_between(week.monday, week.sunday)
        holidays = [(day, calendar.holidays[day]) for day in days if day in calendar.holidays]
        weeks.append((week, holidays, week.monday <= today <= week.sunday))
    context = {
        "calendar": calendar,
        "weeks": weeks,
        "has_begun": calendar.starts <= today,
        "counts": week_corrections.weekday_counts(calendar, term.clock.days),
        "form": TeachingWeeksForm(initial={"teaching_weeks": term.teaching_weeks}),
    }
    return render(request, "calendar/term_weeks.html", context)


def _change(request: Request) -> HttpResponse:
    require_all_courses(request)
    with showing_refusal(request):
        with saving(request):
            request.term.refresh_from_db()
            if (calendar := calendar_of(request.term)) is None:
                raise RefusedError(_("This choice no longer applies. Reload the page."))
            _apply(request, calendar)
        messages.success(request, _("Saved."))
        warn_of_conflicts(request, request.term)
    return redirect("term-weeks")


def _apply(request: Request, calendar: TermCalendar) -> None:
    term, asked = request.term, request.POST
    if "teaching_weeks" in asked:
        form = TeachingWeeksForm(asked)
        if not form.is_valid():
            raise RefusedError(_("The number of weeks must be from 1 to 60."))
        week_corrections.set_teaching_weeks(term, form.cleaned_data["teaching_weeks"], request.user)
        return
    week = week_corrections.week_starting(calendar, asked_day(asked))
    if "second_half" in asked:
        week_corrections.start_second_half(term, week, request.user)
    elif (is_even := _PARITIES.get(asked.get("parity", ""))) is not None:
        week_corrections.correct_parity(
            term, calendar, week, is_even, "alone" in asked, request.user
        )
    else:
        raise RefusedError(_("This choice no longer applies. Reload the page."))
