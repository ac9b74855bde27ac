"""Tiny colleges whose timetable is given, and what their reviews count."""

import re

from django.urls import reverse

from courses import models
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.versions import storing
from tests.support.problems import placed, problem


def college(disciplines, students, professors=None, grades=None, **slots):
    """A term, and its version in which each discipline has the given mask of slots."""
    term = import_problem(problem(disciplines, professors, students), "T")
    return version_of(term, grades, **slots)


def version_of(term, grades=None, origin="generated", **slots):
    """Students get their best grades, unless `grades` are given."""
    data = term_data(term)
    classes = {key: (data.problem.qualified[key][0], mask) for key, mask in slots.items()}
    timetable = placed(data.problem, **classes)
    grades = grades or data.grader.grade(timetable).grades
    version = storing.save_version(data, timetable, grades, origin=origin, bound=data.bound)
    return models.Version.objects.get(pk=version.pk)


def grade_of(version, code):
    return sorted(version.grades.get(code=code).classes.values())


def counts(client, version):
    """By item, the number that the review shows."""
    page = client.get(reverse("review", args=[version.pk])).text
    found = re.findall(r'<li id="([a-z-]+)".*?<b>([\d,]+)</b>', page, re.DOTALL)
    return {topic: int(number.replace(",", "")) for topic, number in found}
