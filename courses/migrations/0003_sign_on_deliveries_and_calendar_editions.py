import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import courses.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("courses", "0002_grade_rules_breaks_and_proofs"),
    ]

    operations = [
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("running", "Running"),
                            ("done", "Finished"),
                            ("failed", "Did not finish"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("at", models.DateTimeField(blank=True, null=True)),
                (
                    "failure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("address", "The mail server refused this address or message."),
                            (
                                "server",
                                "The mail server did not answer, or takes no more messages for now.",
                            ),
                        ],
                        max_length=10,
                    ),
                ),
                ("reply", models.PositiveSmallIntegerField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Mailing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.CharField(
                        default=courses.models.fields.new_token, editable=False, max_length=16
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("running", "Running"),
                            ("done", "Finished"),
                            ("failed", "Did not finish"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("heartbeat", models.DateTimeField(blank=True, null=True)),
                ("site", models.TextField()),
                ("language", models.CharField(max_length=10)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="term",
            name="calendar_changed_at",
            field=models.DateTimeField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="term",
            name="calendar_edition",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="user",
            name="sign_on_issuer",
            field=models.CharField(blank=True, editable=False, max_length=500),
        ),
        migrations.AddField(
            model_name="user",
            name="sign_on_subject",
            field=models.CharField(blank=True, editable=False, max_length=255),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(
                condition=models.Q(("sign_on_subject", ""), _negated=True),
                fields=("sign_on_issuer", "sign_on_subject"),
                name="one_account_for_an_identity",
            ),
        ),
        migrations.AddField(
            model_name="delivery",
            name="user",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="delivery",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="delivery",
            name="mailing",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="deliveries",
                to="courses.mailing",
            ),
        ),
    ]
