from django.forms import model_to_dict

from courses import models
from courses.db import frequent_queries
from courses.records.terms_and_weeks import create_term


def assert_same(rows, queryset):
    assert len(rows) > 1
    assert list(map(model_to_dict, rows)) == list(map(model_to_dict, queryset))


def test_each_gives_what_the_orm_would(term, draft, publish):
    create_term(other_term := models.Term(name="another"))
    first, *later = (publish(draft) for _ in range(3))
    student, other_student = models.Student.objects.all()[:2]
    for whose, when in [(student, term)] * 3 + [(other_student, term), (student, other_term)]:
        when.responses.create(student=whose, approved=True)

    assert_same(frequent_queries.all_terms(), models.Term.objects.order_by("pk"))
    assert_same(frequent_queries.latest_publications(term, 2), term.versions.published()[:2])
    assert_same(frequent_queries.latest_publications(term, 9), term.versions.published())
    assert frequent_queries.latest_publications(other_term, 9) == []
    grades = sorted(frequent_queries.grades_in(later, student), key=lambda grade: grade.pk)
    assert_same(grades, student.grades.exclude(version__in=[draft, first]).order_by("pk"))
    assert frequent_queries.grades_in([], student) == []
    responses = term.responses.filter(student=student)[:2]
    assert_same(frequent_queries.latest_responses(term, student, 2), responses)
