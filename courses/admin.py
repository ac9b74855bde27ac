"""Django's admin, for the system administrator: accounts, and a look at runs and changes."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group
from django.http import HttpRequest

from courses import models
from courses.accounts import one_per_person

_PERMISSION_FIELDS = ["role", "is_active", "is_staff", "is_superuser"]

admin.site.site_header = "FAGOC Timetable"
admin.site.unregister(Group)


@admin.register(models.User)
class AccountAdmin(UserAdmin[models.User]):
    list_display = ["username", "name", "role", "is_active", "is_superuser"]
    list_filter = ["role"]
    search_fields = ["username", "name", "email"]
    fieldsets = [(None, {"fields": ["username", "password", "name", "email", *_PERMISSION_FIELDS]})]

    def save_model(self, request: HttpRequest, obj: models.User, form: Any, change: bool) -> None:
        before = models.User.objects.filter(pk=obj.pk).first()
        super().save_model(request, obj, form, change)
        if before:
            one_per_person.follow_account(before, obj, form.changed_data)


@admin.register(models.Run, models.Attempt, models.Change)
class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
