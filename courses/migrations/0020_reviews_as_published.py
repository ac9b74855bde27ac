from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0019_terms_by_date"),
    ]

    operations = [
        migrations.AddField(
            model_name="grade",
            name="prospect",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="version",
            name="findings",
            field=models.JSONField(blank=True, null=True),
        ),
    ]
