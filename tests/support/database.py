from courses import models
from courses.curriculum.terms import create_term


def start_over():
    """Delete the whole college, and give back a new, empty term."""
    for model in (
        models.Term,
        models.Student,
        models.Professor,
        models.Curriculum,
        models.Discipline,
        models.Course,
        models.Room,
    ):
        model.objects.all().delete()
    create_term(term := models.Term(name="again"))
    return term
