"""A version's classes with their sizes and rosters, and its professors' hours."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from courses.accounts.permissions import Request, planners, version_for
from courses.dates.timeline import timeline_of
from courses.exporting.payroll import payroll_workbook
from courses.exporting.sheets import download
from courses.exporting.version_workbooks import class_list_workbook, rosters_workbook
from courses.forms.version_filters import STATES, ClassFilter, WorkloadFilter
from courses.review.data_findings import closed_in
from courses.tables.classes import ClassTable, roster_link
from courses.tables.listing import listing
from courses.tables.teaching_hours import WorkloadTable
from courses.versions import class_sizes
from courses.versions.class_list import class_rows
from courses.versions.teaching_hours import workloads


@planners
def class_list(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    rows = class_rows(version)
    filters = ClassFilter(request.GET, rows)
    matching = filters.matching()
    return listing(
        request,
        "timetable/classes.html",
        ClassTable(matching, roster_link, exclude=[] if version.has_students else ["students"]),
        workbook=lambda: class_list_workbook(version, [row.item for row in matching]),
        file_name=f"{version.term} {version} - {_('Classes')}",
        version=version,
        tab="classes",
        filters=filters,
        total=len(rows),
        closed=closed_in(version),
    )


@planners
def roster(request: Request, pk: int, uid: str) -> HttpResponse:
    """Show one class. Its size counts every student, but only the user's own are named."""
    version = version_for(request, pk)
    item = get_object_or_404(version.classes, uid=uid)
    grades = list(class_sizes.roster(request.access.grades(version), uid))
    if "export" in request.GET:
        return download(rosters_workbook([(item, grades)]), f"{version.term} {item}.xlsx")
    students = class_sizes.class_sizes(version)[uid]
    timeline = timeline_of(version.term) if version.is_published else None
    context = {
        "version": version,
        "tab": "classes",
        "item": item,
        "students": students,
        "has_dates": bool(timeline and timeline.of_class(uid)),
        "grades": grades,
        "shared": class_sizes.shared_classes(version, item),
        "unnamed": students - sum(grade.weight for grade in grades),
    }
    return render(request, "timetable/roster.html", context)


@planners
def teaching_hours(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    everyone, filters = workloads(version), WorkloadFilter(request.GET)
    states = [(name, label, sum(map(holds, everyone))) for name, (label, holds) in STATES.items()]
    return listing(
        request,
        "timetable/teaching_hours.html",
        WorkloadTable(filters.matching(everyone), version),
        workbook=lambda: payroll_workbook(version, everyone),
        file_name=f"{version.term} {version} - {_('Teaching hours')}",
        version=version,
        tab="professors",
        filters=filters,
        total=len(everyone),
        hours=sum(one.hours for one in everyone),
        states=states,
    )
