"""Lesson shapes, subgroups, teams, rooms, shifts, rest, parts and electives.

A cohort's room was text, and becomes a `Room`.
"""

from typing import Any

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import courses.models.fields
from solver.text import plain_name


def make_home_rooms(apps: Any, schema_editor: Any) -> None:
    """Texts that read alike were one room, and still are. A cohort keeps its own text unless the
    room is made from it, so that its problem file and the way back stay as they were."""
    rooms, cohorts = apps.get_model("courses", "Room"), apps.get_model("courses", "Cohort")
    known = {plain_name(room.name): room for room in rooms.objects.order_by("-pk")}
    for cohort in cohorts.objects.exclude(room_label="").order_by("pk"):
        name = plain_name(cohort.room_label)
        if name not in known:
            known[name], cohort.room_label = rooms.objects.create(name=cohort.room_label), ""
        cohort.home_room = known[name]
        cohort.save()
    schema_editor.connection.check_constraints()  # PostgreSQL alters no table with checks pending


def unmake_home_rooms(apps: Any, schema_editor: Any) -> None:
    rooms, cohorts = apps.get_model("courses", "Room"), apps.get_model("courses", "Cohort")
    made = set()
    for cohort in cohorts.objects.exclude(home_room=None).select_related("home_room"):
        if plain_name(cohort.room_label) != plain_name(cohort.home_room.name):
            cohort.room_label = cohort.home_room.name
            made.add(cohort.home_room_id)
        cohort.home_room = None
        cohort.save()
    rooms.objects.filter(pk__in=made, offering=None).delete()
    schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("courses", "0008_seat_memories"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="room",
            options={"ordering": ["name"], "verbose_name": "room", "verbose_name_plural": "rooms"},
        ),
        migrations.RenameField(model_name="cohort", old_name="room", new_name="room_label"),
        migrations.AddField(
            model_name="cohort",
            name="home_room",
            field=models.ForeignKey(
                blank=True,
                help_text="Cohorts with the same room never use it at once.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="cohorts",
                to="courses.room",
                verbose_name="room",
            ),
        ),
        migrations.AlterField(
            model_name="cohort",
            name="room_label",
            field=models.CharField(
                blank=True,
                editable=False,
                max_length=100,
                validators=[courses.models.fields.plain_text],
                verbose_name="code",
            ),
        ),
        migrations.AddField(
            model_name="discipline",
            name="lessons",
            field=models.JSONField(blank=True, default=list, verbose_name="lessons"),
        ),
        migrations.AddField(
            model_name="discipline",
            name="min_hours",
            field=models.PositiveIntegerField(
                blank=True,
                default=0,
                help_text="The weekly loads (credits) that a student must have passed, added up.",
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="hours passed first",
            ),
        ),
        migrations.AddField(
            model_name="discipline",
            name="part_of",
            field=models.ForeignKey(
                blank=True,
                help_text="For the practice of a discipline, with a load and professors of its own. Students take both, and curricula and histories name only the whole.",
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="parts",
                to="courses.discipline",
                verbose_name="part of",
            ),
        ),
        migrations.AddField(
            model_name="discipline",
            name="replaces",
            field=models.ManyToManyField(
                blank=True,
                help_text="A pass in this discipline counts for those, but not the reverse.",
                related_name="replaced_by",
                to="courses.discipline",
                verbose_name="counts for, one way",
            ),
        ),
        migrations.AddField(
            model_name="discipline",
            name="room_type",
            field=models.CharField(
                blank=True,
                help_text="The timetable chooses a room of this type. Empty means the cohort's room.",
                max_length=100,
                validators=[courses.models.fields.plain_text],
                verbose_name="type of room",
            ),
        ),
        migrations.AddField(
            model_name="discipline",
            name="unscheduled_hours",
            field=models.PositiveIntegerField(
                blank=True,
                default=0,
                help_text="How much of the weekly load is online, an internship or the thesis. It counts as hours, and takes no slot and no room.",
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="hours with no slot",
            ),
        ),
        migrations.AddField(
            model_name="offering",
            name="lessons",
            field=models.JSONField(blank=True, null=True, verbose_name="lessons"),
        ),
        migrations.AddField(
            model_name="offering",
            name="pinned_team",
            field=models.ManyToManyField(
                blank=True,
                related_name="+",
                to="courses.professor",
                verbose_name="other pinned professors",
            ),
        ),
        migrations.AddField(
            model_name="offering",
            name="professor_count",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=1,
                help_text="Each is at all the lessons, and the whole load counts in each contract.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(9),
                ],
                verbose_name="professors at once",
            ),
        ),
        migrations.AddField(
            model_name="offering",
            name="room_type",
            field=models.CharField(
                blank=True, max_length=100, null=True, verbose_name="type of room"
            ),
        ),
        migrations.AddField(
            model_name="offering",
            name="subgroup",
            field=models.CharField(
                blank=True,
                help_text="Such as A or B, when only part of the cohort attends. Classes of different subgroups can meet at once: halves in two laboratories, or electives side by side.",
                max_length=100,
                validators=[courses.models.fields.plain_text],
                verbose_name="subgroup",
            ),
        ),
        migrations.AddField(
            model_name="room",
            name="capacity",
            field=models.PositiveIntegerField(
                blank=True,
                help_text="Empty means no limit.",
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000000)],
                verbose_name="seats",
            ),
        ),
        migrations.AddField(
            model_name="room",
            name="type",
            field=models.CharField(
                blank=True,
                help_text="Such as laboratory. A class that asks for this type may be given this room. With no type, it holds only the classes and cohorts that name it.",
                max_length=100,
                validators=[courses.models.fields.plain_text],
                verbose_name="type",
            ),
        ),
        migrations.AddField(
            model_name="week",
            name="closed_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="closed slots"
            ),
        ),
        migrations.AddField(
            model_name="week",
            name="rest_hours",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=0,
                help_text="Between a professor's last class of one day and the first of the next. Labour law asks for 11. With 0 it is not checked.",
                validators=[django.core.validators.MaxValueValidator(24)],
                verbose_name="hours of rest",
            ),
        ),
        migrations.AddField(
            model_name="week",
            name="shift_starts",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AlterField(
            model_name="contract",
            name="closed_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="closed slots"
            ),
        ),
        migrations.AlterField(
            model_name="contract",
            name="disliked_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="disliked slots"
            ),
        ),
        migrations.AlterField(
            model_name="contract",
            name="preferred_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="preferred slots"
            ),
        ),
        migrations.AlterField(
            model_name="enrolment",
            name="closed_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="closed slots"
            ),
        ),
        migrations.AlterField(
            model_name="offering",
            name="closed_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="closed slots"
            ),
        ),
        migrations.AlterField(
            model_name="offering",
            name="pinned_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="pinned slots"
            ),
        ),
        migrations.AlterField(
            model_name="offering",
            name="room",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty means a room of the type that it asks for, or else the cohort's.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="courses.room",
                verbose_name="room",
            ),
        ),
        migrations.AlterField(
            model_name="shift",
            name="slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="slots"
            ),
        ),
        migrations.AlterField(
            model_name="week",
            name="disliked_slots",
            field=courses.models.fields.SlotsField(
                blank=True, default=0, max_length=39, verbose_name="disliked slots"
            ),
        ),
        migrations.CreateModel(
            name="AlternativePrerequisite",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "discipline",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alternatives",
                        to="courses.discipline",
                    ),
                ),
                ("options", models.ManyToManyField(related_name="+", to="courses.discipline")),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ElectiveGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="For instance Electives of the 8th period.",
                        max_length=100,
                        validators=[courses.models.fields.plain_text],
                        verbose_name="name",
                    ),
                ),
                (
                    "required",
                    models.PositiveIntegerField(
                        help_text="Over the whole course. Who has passed that many no longer owes the rest.",
                        validators=[django.core.validators.MaxValueValidator(1000000)],
                        verbose_name="how many to take",
                    ),
                ),
                (
                    "curriculum",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="elective_groups",
                        to="courses.curriculum",
                        verbose_name="curriculum",
                    ),
                ),
                (
                    "disciplines",
                    models.ManyToManyField(
                        related_name="elective_groups",
                        to="courses.discipline",
                        verbose_name="disciplines",
                    ),
                ),
                (
                    "student",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="elective_groups",
                        to="courses.student",
                    ),
                ),
            ],
            options={
                "verbose_name": "group of electives",
                "verbose_name_plural": "groups of electives",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("curriculum", "name"), name="one_elective_group"
                    ),
                    models.UniqueConstraint(
                        fields=("student", "name"), name="one_own_elective_group"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("curriculum", None), ("student", None), _connector="XOR"
                        ),
                        name="elective_group_has_one_owner",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RoomUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "closed_slots",
                    courses.models.fields.SlotsField(
                        blank=True, default=0, max_length=39, verbose_name="closed slots"
                    ),
                ),
                (
                    "withdrawn",
                    models.BooleanField(
                        default=False,
                        help_text="It then holds only the classes and cohorts that name it.",
                        verbose_name="not to be chosen this term",
                    ),
                ),
                (
                    "room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uses",
                        to="courses.room",
                    ),
                ),
                (
                    "term",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="room_uses",
                        to="courses.term",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("term", "room"), name="one_room_use")
                ],
            },
        ),
        migrations.RunPython(make_home_rooms, unmake_home_rooms),
    ]
