"""The log of who changed which record, which is shown under the record's form."""

from django.db.models import Model, QuerySet

from courses.models import Change, User


def changes_of(record: Model) -> QuerySet[Change]:
    """The record's log, latest first. It is empty for a record that is not saved yet."""
    return Change.objects.filter(model=record._meta.model_name, record=record.pk or 0)


def log_addition(record: Model, author: User, field: str, added: str) -> None:
    """Log something that was added to a record outside its form, such as an equivalence."""
    Change.objects.create(
        model=str(record._meta.model_name),
        record=record.pk,
        author=str(author),
        fields=[[field, "", added]],
    )
