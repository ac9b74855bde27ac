import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0004_accounts_follow_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="contract",
            name="max_per_day",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="A pair counts as two. Empty means no limit.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="most lessons in a day",
            ),
        ),
    ]
