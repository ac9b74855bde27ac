"""One class's dates, and what a coordinator can do with each."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from courses.accounts.permissions import Request, planners
from courses.dates.timeline import Timeline, timeline_of
from courses.diary.conflicts import conflicts_of
from courses.diary.lesson_changes import Diary, changing, class_in, lesson_at
from courses.diary.make_up_dates import MakeUps
from courses.diary.required_hours_and_shortfall import tally_of
from courses.diary.substitutes import Substitute, substitutes_for
from courses.errors import RefusedError
from courses.forms.diary import LessonForm
from courses.forms.request_fields import valid_values
from courses.models import ScheduledClass
from courses.views.form_pages import showing_refusal


def _timeline_and_class(request: Request, uid: str) -> tuple[Timeline, ScheduledClass]:
    timeline = timeline_of(request.term)
    if timeline is None:
        raise Http404
    return timeline, class_in(timeline, uid)


@planners
def class_dates(request: Request, uid: str) -> HttpResponse:
    timeline, item = _timeline_and_class(request, uid)
    lessons, asked = timeline.of_class(uid), valid_values(LessonForm(request.GET))
    tally, may_change = tally_of(timeline, item, lessons), request.access.owns(item.course_id)
    context: dict[str, Any] = {
        "timeline": timeline,
        "item": item,
        "version": item.version,
        "tally": tally,
        "lessons": lessons,
        "today": timezone.localdate(),
        "may_change": may_change,
        "conflicts": conflicts_of(timeline, [item]),
    }
    if may_change and item.lessons:
        longest = max(lesson.length for lesson in item.lessons)
        hours = asked.get("hours") or longest
        context |= {
            "hours": hours,
            "lengths": range(1, max(longest, 4) + 1),
            "since": asked.get("date"),
            "proposals": MakeUps(timeline, uid).proposals(hours, asked.get("date")),
            "usual_start": lessons[0].start if lessons else "",
        }
    return render(request, "calendar/class_dates.html", context)


@planners
def lesson(request: Request, uid: str) -> HttpResponse:
    """Show the forms that cancel one date or give it a substitute."""
    timeline, item = _timeline_and_class(request, uid)
    request.access.require(item.course_id)
    asked = valid_values(LessonForm(request.GET))
    found = lesson_at(timeline, uid, asked.get("date"), asked.get("start", ""))
    if found is None or not found.is_held:
        messages.error(request, _("The class no longer has a lesson at that time."))
        return redirect("class-dates", uid)
    substitutes = [(_group_of(one), one.teacher) for one in substitutes_for(timeline, found)]
    return render(request, "calendar/lesson.html", {"lesson": found, "substitutes": substitutes})


def _group_of(substitute: Substitute) -> str:
    if substitute.limit:
        return _("Beyond their availability or limits")
    return _("Qualified and free") if substitute.is_qualified else _("Free, but not qualified")


@planners
@require_POST
def change_lesson(request: Request, uid: str) -> HttpResponse:
    form = LessonForm(request.POST)
    with showing_refusal(request):
        with changing(request.term, uid, request.access) as diary:
            if not form.is_valid():
                raise RefusedError(_what_is_wrong(form))
            done, *warnings = _apply(diary, form.cleaned_data)
        messages.success(request, done)
        for warning in filter(None, warnings):
            messages.warning(request, warning)
    return redirect("class-dates", uid)


def _what_is_wrong(form: LessonForm) -> str:
    names = {"note": _("Reason"), "date": _("Date"), "start": _("Start"), "hours": _("Hours")}
    return " ".join(
        f"{names.get(name, name)}: {' '.join(map(str, errors))}"
        for name, errors in form.errors.items()
    )


def _apply(diary: Diary, asked: dict[str, Any]) -> list[str]:
    """Make the change. Returns what was done, and then what the user should know of it."""
    action, day, start, note = (asked[name] for name in ("action", "date", "start", "note"))
    if action == "cancel":
        diary.cancel(day, start, note)
        return [_("The lesson is cancelled.")]
    if action == "substitute":
        substitute = diary.name_substitute(day, start, asked["replaced"], asked["professor"], note)
        done = _("%(who)s gives this lesson.") % {"who": substitute.teacher.label}
        return [done, substitute.limit]
    if action == "make-up":
        slot = diary.add_make_up(day, start, asked["hours"] or 1, note)
        absent = ngettext(
            "%(count)s student cannot come.", "%(count)s students cannot come.", slot.absent
        ) % {"count": slot.absent}
        return [_("The make-up lesson is set."), slot.limit, absent if slot.absent else ""]
    diary.take_back(asked["change"])
    return [_("The change was taken back.")]
