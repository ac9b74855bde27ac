"""Bring professors' and students' accounts in line with their records.

Accounts that an administrator made or edited by hand are left as they are.
"""

from typing import Any

from django.db import migrations


def follow_records(apps: Any, schema_editor: Any) -> None:
    by_hand = apps.get_model("courses", "Change").objects.filter(model="user").values("record")
    accounts = apps.get_model("courses", "User").objects.exclude(pk__in=by_hand)
    for role in ("professor", "student"):
        for user in accounts.filter(role=role, **{f"{role}__isnull": False}).select_related(role):
            record = getattr(user, role)
            corrected = {"name": record.name or user.name, "email": record.email or user.email}
            if corrected != {"name": user.name, "email": user.email}:
                accounts.filter(pk=user.pk).update(**corrected)
    # Their records were deleted. An administrator can delete these too, or make them active again.
    orphans = accounts.filter(role__in=("professor", "student"), professor=None, student=None)
    orphans.update(is_active=False)


class Migration(migrations.Migration):
    dependencies = [("courses", "0003_sign_on_deliveries_and_calendar_editions")]

    operations = [migrations.RunPython(follow_records, migrations.RunPython.noop)]
