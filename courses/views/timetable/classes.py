"""A version's classes with their sizes and rosters, and its professors' hours."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from courses.accounts.access import Request, planners, version_for
from courses.dates.timeline import timeline_of
from courses.display import labels
from courses.exporting.payroll import payroll_workbook
from courses.exporting.sheets import download
from courses.exporting.version_workbooks import class_list_workbook, rosters_workbook
from courses.forms.version_filters import STATES, ClassFilter, WorkloadFilter
from courses.models import Version
from courses.review.findings import closed_in
from courses.tables.classes import ClassTable, roster_link
from courses.tables.listing import PAGE_SIZE
from courses.tables.teaching_hours import WorkloadTable
from courses.versions import class_sizes as sizes
from courses.versions.class_list import class_rows
from courses.versions.teaching_hours import workloads


@planners
def class_list(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    rows, has_students = class_rows(version), version.grades.exists()
    filters = ClassFilter(request.GET, rows)
    matching = filters.matching()
    if "export" in request.GET:
        content = class_list_workbook(version, [row.item for row in matching])
        return download(content, f"{version.term} {version} - {_('Classes')}.xlsx")
    table = ClassTable(matching, roster_link, exclude=[] if has_students else ["students"])
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    context = {
        "version": version,
        "tab": "classes",
        "table": table,
        "filters": filters,
        "total": len(rows),
        "has_students": has_students,
        "closed": closed_in(version),
    }
    return render(request, "timetable/classes.html", context)


@planners
def roster(request: Request, pk: int, uid: str) -> HttpResponse:
    """The size counts every student, but only the user's own are named."""
    version = version_for(request, pk)
    item = get_object_or_404(version.classes, uid=uid)
    grades = list(sizes.roster(request.access.grades(version), uid))
    if "export" in request.GET:
        return download(rosters_workbook([(item, grades)]), f"{version.term} {item}.xlsx")
    students = sizes.class_sizes(version)[uid]
    context = {
        "version": version,
        "tab": "classes",
        "item": item,
        "times": labels.times_of(version.clock, item),
        "students": students,
        "has_dates": version.is_published and _is_taught(version, uid),
        "grades": grades,
        "shared": sizes.shared_classes(version, item),
        "unnamed": students - sum(grade.weight for grade in grades),
    }
    return render(request, "timetable/roster.html", context)


def _is_taught(version: Version, uid: str) -> bool:
    timeline = timeline_of(version.term)
    return bool(timeline and timeline.of_class(uid))


@planners
def teaching_hours(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    everyone = workloads(version)
    if "export" in request.GET:
        name = f"{version.term} {version} - {_('Teaching hours')}.xlsx"
        return download(payroll_workbook(version, everyone), name)
    filters = WorkloadFilter(request.GET)
    table = WorkloadTable(filters.matching(everyone), version)
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    context = {
        "version": version,
        "tab": "professors",
        "table": table,
        "filters": filters,
        "total": len(everyone),
        "hours": sum(one.hours for one in everyone),
        "states": [
            (name, label, sum(map(holds, everyone))) for name, (label, holds) in STATES.items()
        ],
    }
    return render(request, "timetable/teaching_hours.html", context)
