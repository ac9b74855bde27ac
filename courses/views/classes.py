"""A version's classes with their sizes and rosters, and its professors' hours."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from courses.accounts.access import Request, planners, version_for
from courses.display import labels
from courses.exporting.sheets import download
from courses.exporting.timetable import class_list_workbook, roster_workbook
from courses.scheduling import class_sizes as sizes
from courses.scheduling.teaching_hours import workloads
from courses.tables.classes import ClassFilter, ClassRow, ClassTable, roster_link
from courses.tables.listing import PAGE_SIZE


@planners
def class_list(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    students = sizes.class_sizes(version)
    rows = [ClassRow(version, item, students[item.uid]) for item in version.classes.all()]
    rows.sort(key=lambda row: (row.cohort_order, row.title_order))
    filters = ClassFilter(request.GET, rows)
    matching = filters.matching()
    if "export" in request.GET:
        content = class_list_workbook(version, [row.item for row in matching])
        return download(content, f"{version.term} {version} - {_('Classes')}.xlsx")
    table = ClassTable(matching, roster_link, exclude=[] if students else ["students"])
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    context = {
        "version": version,
        "tab": "classes",
        "table": table,
        "filters": filters,
        "total": len(rows),
        "has_students": bool(students),
    }
    return render(request, "versions/classes.html", context)


@planners
def roster(request: Request, pk: int, uid: str) -> HttpResponse:
    """The size counts every student, but only the user's own are named."""
    version = version_for(request, pk)
    item = get_object_or_404(version.classes, uid=uid)
    grades = list(sizes.roster(request.access.grades(version), uid))
    if "export" in request.GET:
        return download(roster_workbook(item, grades), f"{version.term} {item}.xlsx")
    students = sizes.class_sizes(version)[uid]
    context = {
        "version": version,
        "tab": "classes",
        "item": item,
        "times": labels.times_of(version.clock, item),
        "students": students,
        "grades": grades,
        "unnamed": students - sum(grade.weight for grade in grades),
    }
    return render(request, "versions/roster.html", context)


@planners
def teaching_hours(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    context = {"version": version, "tab": "professors", "workloads": workloads(version)}
    return render(request, "versions/teaching_hours.html", context)
