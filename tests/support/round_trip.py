"""Export a term's workbook, import it in three places, and see that nothing was lost."""

import io
from dataclasses import replace

from python_calamine import CalamineWorkbook

from courses import models
from courses.accounts.permissions import Access
from courses.exporting.data_workbook import data_workbook
from courses.importing.preview import has_news, unanswered
from courses.importing.values import tidy
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import create_term
from tests.support.database import start_over


def exported(term, user):
    return data_workbook(models.Term.objects.get(pk=term.pk), Access(user))


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def tidied(records):
    """An import drops a name's stray spaces."""
    return {key: replace(one, name=tidy(one.name)) for key, one in records.items()}


def comparable_problem(term):
    """The term's problem, with lasting names in place of the ids that hold a row's number or its
    random token: those of placeholders, and of offerings that no problem file named."""
    data = term_data(term)
    problem, ids = data.problem, {}
    for key, row in data.offerings.items():
        offering = problem.offerings[key]
        is_named = row.file_id not in ("", offering.discipline)
        ids[key] = key if is_named else f"{offering.discipline} {offering.cohorts} {row.subgroup}"
    assert len(set(ids.values())) == len(ids)
    placeholders = set(models.Student.objects.filter(placeholder=True).values_list("code"))
    students = {}
    for code, student in problem.students.items():
        if (code,) in placeholders:
            code = f"{data.students[code].cohort} {code.rpartition('-')[2]}"
        students[code] = replace(student, id=code, locked=frozenset(map(ids.get, student.locked)))
    offerings = {ids[key]: replace(one, id=ids[key]) for key, one in problem.offerings.items()}
    people = {"students": tidied(students), "professors": tidied(problem.professors)}
    return replace(problem, offerings=offerings, disciplines=tidied(problem.disciplines), **people)


def first_difference(new, old):
    """The way to it, and then both values."""
    if isinstance(new, list) and isinstance(old, list):
        new, old = dict(enumerate(new)), dict(enumerate(old))
    if not (isinstance(new, dict) and isinstance(old, dict)):
        return new, old
    key = next(key for key in old | new if new.get(key) != old.get(key))
    return key, *first_difference(new.get(key), old.get(key))


def assert_round_trips(term, user, upload):
    """Into the same term, a new term, and an empty installation, whose term it gives back."""
    content, problem = exported(term, user), comparable_problem(term)
    sheets = sheets_of(content)

    def import_into(destination):
        report = upload(destination, content, "dados.xlsx")
        assert report.get("applied"), (report["faults"], unanswered(report))
        again = sheets_of(exported(destination, user))
        assert again == sheets, first_difference(again, sheets)
        loaded = comparable_problem(destination)
        assert loaded == problem, first_difference(vars(loaded), vars(problem))
        return report

    assert not has_news(import_into(term))
    create_term(beside := models.Term(name="beside"))
    import_into(beside)
    import_into(fresh := start_over())
    return fresh
