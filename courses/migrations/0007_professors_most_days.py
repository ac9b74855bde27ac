import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0006_versions_store_lessons"),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="max_days",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="The timetable chooses which days. Empty means no limit.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="most days in a week",
            ),
        ),
    ]
