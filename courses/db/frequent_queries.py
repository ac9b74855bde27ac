"""The queries that every view of a student's week makes, in plain SQL.

The ORM takes several times longer to write such a query than the database takes to answer it. With
these four in the ORM, two cores could not serve 200 views a second during a solve.
tests/web/db/test_frequent_queries.py holds each against the ORM query that it stands for.
"""

from courses.models import Grade, Response, Student, Term, Version


def all_terms() -> list[Term]:
    """Every term, in the order in which they were made. `term_order` has them by date."""
    return list(Term.objects.raw("SELECT * FROM courses_term ORDER BY id"))


def latest_publications(term: Term, count: int) -> list[Version]:
    """A term's last `count` publications, latest first."""
    sql = """
        SELECT * FROM courses_version WHERE term_id = %s AND origin = %s
        ORDER BY number DESC LIMIT %s
    """
    versions = list(Version.objects.raw(sql, [term.pk, Version.Origin.PUBLISHED.value, count]))
    for version in versions:
        version.term = term
    return versions


def grades_in(versions: list[Version], student: Student) -> list[Grade]:
    """A student's grade in each of some versions that has one, in any order."""
    if not versions:
        return []
    places = ", ".join(["%s"] * len(versions))
    sql = f"SELECT * FROM courses_grade WHERE student_id = %s AND version_id IN ({places})"
    return list(Grade.objects.raw(sql, [student.pk, *(version.pk for version in versions)]))


def latest_responses(term: Term, student: Student, count: int) -> list[Response]:
    """A student's last `count` responses in a term, latest first."""
    sql = """
        SELECT * FROM courses_response WHERE term_id = %s AND student_id = %s
        ORDER BY id DESC LIMIT %s
    """
    return list(Response.objects.raw(sql, [term.pk, student.pk, count]))
