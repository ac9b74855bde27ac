"""Terms that exist keep their meaning: no limit on studying ahead, and a break at every gap."""

from collections import Counter
from typing import Any

import django.core.validators
from django.db import migrations, models

import courses.models.fields
from solver.text import plain_name


def leave_terms_unlimited(apps: Any, schema_editor: Any) -> None:
    apps.get_model("courses", "Term").objects.update(periods_ahead=None)


def mark_namesakes(apps: Any, schema_editor: Any) -> None:
    for version in apps.get_model("courses", "Version").objects.all():
        names = dict(version.classes.values_list("professor_code", "professor_name"))
        uses = Counter(map(plain_name, names.values()))
        codes = [code for code, name in names.items() if uses[plain_name(name)] > 1]
        version.classes.filter(professor_code__in=codes).update(professor_has_namesake=True)


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="scheduledclass",
            name="professor_has_namesake",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="term",
            name="earlier_periods_passed",
            field=models.BooleanField(
                default=False,
                help_text="For a college that records only failures, or no history. What the curriculum has before a student's period counts as passed, unless the history shows a failure or it is listed as owed.",
                verbose_name="earlier periods count as passed",
            ),
        ),
        migrations.AddField(
            model_name="term",
            name="periods_ahead",
            field=models.PositiveIntegerField(
                blank=True,
                default=0,
                help_text="With 0, students take only what belongs to their own period or an earlier one. With 1, the next period too. Empty means no limit.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="periods that a student may study ahead",
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="proof",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="week",
            name="breaks",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AlterField(
            model_name="cohort",
            name="room",
            field=models.CharField(
                blank=True,
                help_text="Cohorts with the same room never use it at once.",
                max_length=100,
                validators=[courses.models.fields.plain_text],
                verbose_name="room",
            ),
        ),
        migrations.RunPython(leave_terms_unlimited, migrations.RunPython.noop),
        migrations.RunPython(mark_namesakes, migrations.RunPython.noop),
    ]
