"""Publishing a draft."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses.accounts.invitations import public_address
from courses.accounts.permissions import Request, planners, version_for
from courses.dates.publication_in_force import is_waiting
from courses.errors import RefusedError
from courses.forms.request_fields import DayField, RowNumberField, RowNumbersField, valid_values
from courses.review.class_and_professor_flags import broken_rules
from courses.versions import publishing
from courses.versions.first_day import changing_half_term, usual_first_day
from courses.versions.publishing_checks import Publication
from courses.versions.storing import published_version
from courses.views.calendar.lessons_given import warn_of_conflicts

_NO_EDITION = -1
"""An edition that no draft has, so a form that lost its own is refused as out of date."""


class PublishForm(forms.Form):
    course = RowNumbersField()
    edition = RowNumberField()
    first_day = DayField()


@planners
def publish(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    if version.is_published:
        return redirect("version", pk)
    courses = list(request.access.courses.filter(cohorts__term=version.term).distinct())
    newer = publishing.published_since(version)
    chosen = {course.pk for course in courses} - newer
    obstacles = []
    previous = published_version(version.term)
    first_day = usual_first_day(version.term, previous)
    if request.method == "POST":
        asked = valid_values(PublishForm(request.POST))
        chosen = {course.pk for course in courses} & set(asked["course"])
        edition = asked.get("edition", _NO_EDITION)
        try:
            if not chosen:
                raise RefusedError(_("Tick at least one course."))
            if "first_day" not in asked:
                raise RefusedError(_("The first day is not a date."))
            first_day = first_day and (asked["first_day"] or first_day)
            site = public_address(request)
            published = publishing.publish(version, edition, chosen, request.user, site, first_day)
        except RefusedError as refusal:
            messages.error(request, str(refusal))
            obstacles = Publication(version, chosen).obstacles
        else:
            messages.success(request, _("Published. Students and professors can now see it."))
            warn_of_conflicts(request, published.term)
            return redirect("version", published.pk)
    context = {
        "version": version,
        "courses": [(course, course.pk in chosen, course.pk in newer) for course in courses],
        "obstacles": obstacles,
        "first_day": first_day,
        "waiting": previous if is_waiting(previous) else None,
        "changing_half_term": changing_half_term(version) if first_day else [],
        "sends_mail": settings.SENDS_MAIL,
        "violations": broken_rules(version),
    }
    return render(request, "timetable/publish.html", context)
