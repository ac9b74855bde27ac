"""Who can log in, and what they have changed."""

from functools import cached_property
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.fields import name_field, with_code


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    COORDINATOR = "coordinator", _("Coordinator")
    PROFESSOR = "professor", _("Professor")
    STUDENT = "student", _("Student")


class User(AbstractUser):
    """An account. `is_superuser` is the system administrator, who alone may open Django's admin."""

    name = name_field(blank=True)
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.STUDENT)
    """The person's highest role. `roles` has them all."""
    feed_secret = models.CharField(max_length=64, blank=True, db_index=True, editable=False)
    sign_on_issuer = models.CharField(max_length=500, blank=True, editable=False)
    sign_on_subject = models.CharField(max_length=255, blank=True, editable=False)
    """The provider's id for the person, as it was at the first single sign-on."""

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                fields=["sign_on_issuer", "sign_on_subject"],
                condition=~models.Q(sign_on_subject=""),
                name="one_account_for_an_identity",
            )
        ]
        verbose_name = _("account")
        verbose_name_plural = _("accounts")

    def __str__(self) -> str:
        """The name and the user name, cut to fit `Change.author`."""
        return with_code(self.name[:140], self.username)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.is_superuser:
            self.role = Role.ADMINISTRATOR
        super().save(*args, **kwargs)

    @cached_property
    def teaches(self) -> bool:
        return hasattr(self, "professor")

    @cached_property
    def studies(self) -> bool:
        return hasattr(self, "student")

    @property
    def roles(self) -> list[Role]:
        """All the person's roles, highest first. A professor's or student's record gives one."""
        by_record = {Role.PROFESSOR: self.teaches, Role.STUDENT: self.studies}
        return [role for role in Role if role == self.role or by_record.get(role)]

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    @property
    def is_planner(self) -> bool:
        return self.role in (Role.ADMINISTRATOR, Role.COORDINATOR)


class Token(models.Model):
    """Lets a program use the API as its owner. Only a digest of the secret is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = name_field()
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class Change(models.Model):
    """One entry in a record's log: who saved it, when, and what changed."""

    model = models.CharField(max_length=40)
    record = models.BigIntegerField()
    author = name_field(blank=True)
    at = models.DateTimeField(auto_now_add=True)
    created = models.BooleanField(default=False)
    fields = models.JSONField(default=list)
    """[label, before, after] for each field that changed."""

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["model", "record"])]

    def __str__(self) -> str:
        return f"{self.model} {self.record}"
