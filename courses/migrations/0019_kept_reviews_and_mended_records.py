from typing import Any

import django.db.models.deletion
from django.db import migrations, models

import courses.models.fields


def forget_deleted_professors(apps: Any, editor: Any) -> None:
    """A class's further professors kept their row numbers when they were deleted, and after a
    restore a new professor could get such a number. A record that has neither the code nor the
    name that the class copied is taken for someone else."""
    professors = apps.get_model("courses", "Professor").objects.in_bulk()
    classes = apps.get_model("courses", "ScheduledClass").objects
    for pk, others in list(
        classes.exclude(other_professors=[]).values_list("pk", "other_professors")
    ):
        gone = [one for one in others if one["pk"] and not _is_same(one, professors.get(one["pk"]))]
        for teacher in gone:
            teacher["pk"] = None
        if gone:
            classes.filter(pk=pk).update(other_professors=others)


def _is_same(teacher: dict[str, Any], record: Any) -> bool:
    return record is not None and (record.code == teacher["code"] or record.name == teacher["name"])


def return_grades_to_expected_entrants(apps: Any, editor: Any) -> None:
    """Undoing an import brought the records of expected entrants back without their grades."""
    grades = apps.get_model("courses", "Grade").objects
    placeholders = apps.get_model("courses", "Student").objects.filter(placeholder=True)
    for pk, code in placeholders.values_list("pk", "code"):
        regraded = grades.filter(student=pk).values("version")
        grades.filter(student=None, code=code).exclude(version__in=regraded).update(student=pk)


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0018_halves_dates_and_single_lessons"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="term",
            options={"verbose_name": "term", "verbose_name_plural": "terms"},
        ),
        migrations.AddField(
            model_name="enrolment",
            name="is_entrant",
            field=models.BooleanField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="grade",
            name="prospect",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="letter",
            name="first_day",
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="letter",
            name="lesson",
            field=models.CharField(blank=True, default="", max_length=40),
        ),
        migrations.AddField(
            model_name="plan",
            name="uncounted",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="planpoint",
            name="empty_classes",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="version",
            name="findings",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AlterField(
            model_name="holiday",
            name="day",
            field=models.DateField(
                validators=[courses.models.fields.plausible_day], verbose_name="date"
            ),
        ),
        migrations.AlterField(
            model_name="term",
            name="availability_deadline",
            field=models.DateField(
                blank=True,
                help_text="Professors can fill in their own availability up to this day.",
                null=True,
                validators=[courses.models.fields.plausible_day],
                verbose_name="availability deadline",
            ),
        ),
        migrations.AlterField(
            model_name="term",
            name="ends",
            field=models.DateField(
                blank=True,
                null=True,
                validators=[courses.models.fields.plausible_day],
                verbose_name="last day of classes",
            ),
        ),
        migrations.AlterField(
            model_name="term",
            name="starts",
            field=models.DateField(
                blank=True,
                null=True,
                validators=[courses.models.fields.plausible_day],
                verbose_name="first day of classes",
            ),
        ),
        migrations.CreateModel(
            name="EarlierOutcome",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("passed", "Passed"),
                            ("failed", "Failed"),
                            ("exempted", "Exempted"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "discipline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="courses.discipline",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="earlier_outcomes",
                        to="courses.student",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="courses.term",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "student", "discipline"), name="one_earlier_outcome"
                    )
                ],
            },
        ),
        migrations.RunPython(forget_deleted_professors, migrations.RunPython.noop),
        migrations.RunPython(return_grades_to_expected_entrants, migrations.RunPython.noop),
    ]
