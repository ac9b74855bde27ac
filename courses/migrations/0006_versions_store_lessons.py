"""Classes, edits and checkpoints held a set of slots, from which lessons were guessed: pairs from
the left, then singles. They now hold those lessons."""

from collections.abc import Callable
from typing import Any

from django.db import migrations

import courses.models.fields
import courses.models.timetable

BATCH = 500

Json = dict[str, Any]


def breaks_of(week: Json) -> set[int]:
    """A week that was stored with no word on its breaks has one at every gap."""
    if week.get("breaks") is not None:
        return set(week["breaks"])
    times = week["times"]
    return {n for n in range(1, len(times)) if times[n - 1][1] != times[n][0]}


def cut(slots: int, week: Json) -> list[list[int]]:
    breaks, lessons, slot = breaks_of(week), [], 0
    while slots >> slot:
        following = (slot + 1) % len(week["times"])
        is_pair = (slots >> slot) & 3 == 3 and following != 0 and following not in breaks
        length = 2 if is_pair else 1
        if (slots >> slot) & 1:
            lessons.append([slot, length])
        slot += length
    return lessons


def join(lessons: list[list[int]]) -> int:
    return sum(1 << slot for start, length in lessons for slot in range(start, start + length))


def with_lessons(placements: Json, week: Json) -> Json:
    return {
        uid: {"professors": [professor], "lessons": cut(int(slots), week)}
        for uid, (professor, slots) in placements.items()
    }


def with_slots(placements: Json, week: Json) -> Json:
    return {
        uid: [placement["professors"][0], str(join(placement["lessons"]))]
        for uid, placement in placements.items()
    }


def convert_placements(apps: Any, convert: Callable[[Json, Json], Json]) -> None:
    for edit in apps.get_model("courses", "Edit").objects.select_related("version"):
        week = edit.version.week
        edit.before, edit.after = convert(edit.before, week), convert(edit.after, week)
        edit.save(update_fields=["before", "after"])
    attempts = apps.get_model("courses", "Attempt").objects.select_related("run__term__week")
    for attempt in attempts.filter(checkpoint__isnull=False):
        if attempt.checkpoint:
            week = attempt.run.term.week
            attempt.checkpoint = convert(
                attempt.checkpoint, {"times": week.times, "breaks": week.breaks}
            )
            attempt.save(update_fields=["checkpoint"])


def convert_classes(apps: Any, field: str, convert: Callable[[Any, Json], object]) -> None:
    classes = apps.get_model("courses", "ScheduledClass").objects
    for version in apps.get_model("courses", "Version").objects.only("week"):
        rows = list(classes.filter(version=version).only("slots", "lessons"))
        for row in rows:
            setattr(row, field, convert(row, version.week))
        classes.bulk_update(rows, [field], BATCH)


def settle_constraints(schema_editor: Any) -> None:
    """PostgreSQL alters no table whose checks are still deferred."""
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.connection.check_constraints()


def forwards(apps: Any, schema_editor: Any) -> None:
    convert_classes(apps, "lessons", lambda row, week: cut(row.slots, week))
    convert_placements(apps, with_lessons)
    settle_constraints(schema_editor)


def backwards(apps: Any, schema_editor: Any) -> None:
    convert_classes(apps, "slots", lambda row, week: join(row.lessons))
    convert_placements(apps, with_slots)
    settle_constraints(schema_editor)


class Migration(migrations.Migration):
    dependencies = [("courses", "0005_professors_daily_maximum")]

    operations = [
        migrations.AddField(
            model_name="scheduledclass",
            name="lessons",
            field=courses.models.timetable.LessonsField(default=list),
        ),
        migrations.RunPython(forwards, backwards),
        migrations.RemoveField(model_name="scheduledclass", name="slots"),
    ]
