import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0007_professors_most_days"),
    ]

    operations = [
        migrations.CreateModel(
            name="SeatMemory",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("times", models.CharField(max_length=64)),
                ("grades", models.JSONField()),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="seat_memories",
                        to="courses.version",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
    ]
