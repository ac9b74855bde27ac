import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0011_remembered_choices_and_undoing"),
    ]

    operations = [
        migrations.AddField(
            model_name="cohort",
            name="expected_entrants",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="They count in the timetable before their names are known, and each new student takes the place of one. Empty it when no more are coming.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="expected entrants",
            ),
        ),
        migrations.AddField(
            model_name="historyentry",
            name="term",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="courses.term",
            ),
        ),
        migrations.AddField(
            model_name="student",
            name="placeholder",
            field=models.BooleanField(default=False, editable=False),
        ),
    ]
