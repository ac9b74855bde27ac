"""The results that are missing, as a sheet to fill in and import."""

from operator import itemgetter

from django.utils.translation import gettext as _

from courses.enrolment.term_results import Results
from courses.exporting.sheets import table_workbook


def missing_results_workbook(results: Results) -> bytes:
    columns = [
        *((_("Registration number"), 14), (_("Student"), 32), (_("Discipline code"), 14)),
        *((_("Discipline"), 46), (_("Class's cohort"), 16), (_("Outcome"), 14)),
    ]
    classes = {item.uid: item for item in results.version.classes.all()}
    names = results.grades.values_list("student", "student__code", "student__name")
    students = {pk: (code, name) for pk, code, name in names}
    rows = []
    for student, uid in results.missing():
        item = classes[uid]
        rows.append((*students[student], item.code, item.name, item.cohort_names, None))
    rows.sort(key=itemgetter(4, 3, 1))  # by cohort, discipline and student
    return table_workbook(_("Results"), columns, rows)
