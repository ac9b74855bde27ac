"""Keep each person to one account with all their roles, and join those who have two.

Its name and e-mail are those of the person's records as a professor and as a student, and a
correction to any of the three reaches the others.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Count, QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from courses.db.revisions_and_locks import data_changed
from courses.models import Delivery, Professor, Role, Student, User

Person = Professor | Student
RECORDS: dict[Role, type[Professor] | type[Student]] = {
    Role.PROFESSOR: Professor,
    Role.STUDENT: Student,
}


def role_of(record: Person) -> Role:
    return Role.PROFESSOR if isinstance(record, Professor) else Role.STUDENT


def with_address(email: str) -> QuerySet[User]:
    """The active accounts that have this e-mail, in any case. An empty one finds none."""
    accounts = User.objects.filter(email__iexact=email, is_active=True).exclude(email="")
    return accounts.select_related("professor", "student")


def correct_accounts(records: QuerySet[Professor] | QuerySet[Student], field: str) -> None:
    """Carry a name or an e-mail that was just corrected in these records to their accounts."""
    for record in records.exclude(user=None).select_related("user"):
        assert record.user is not None
        correct(record.user, field, getattr(record, field))


def correct(user: User, field: str, value: str) -> None:
    """Set the name or the e-mail of an account and of its records. `user` is the account as it was
    before the correction. An empty name corrects nothing."""
    if field == "name" and not value:
        return
    if field == "email" and value.lower() != user.email.lower():
        _leave_address(user, value)
    User.objects.filter(pk=user.pk).update(**{field: value})
    for model in RECORDS.values():
        model.objects.filter(user=user).update(**{field: value})


def follow_account(before: User, account: User, changed: Collection[str]) -> None:
    """Bring a person's records in line after their account was saved with these fields changed."""
    before.pk, before.username = account.pk, account.username
    for field in {"name", "email"}.intersection(changed):
        correct(before, field, getattr(account, field))
    attach_own_records(account)
    if "name" in changed and any(m.objects.filter(user=account).exists() for m in RECORDS.values()):
        data_changed()  # timetables show the names of professors and students


def _leave_address(user: User, new: str) -> None:
    """Cut an account's ties to its old address. Whoever signed on with that is logged out and
    forgotten, and an invitation is due at the new one. A password that was chosen stays."""
    Delivery.objects.filter(user=user).delete()
    changes: dict[str, object] = {"sign_on_issuer": "", "sign_on_subject": ""}
    if not user.has_usable_password():
        user.set_unusable_password()  # sessions are tied to this value
        changes |= {"password": user.password, "last_login": None, "feed_secret": ""}
    is_free = new and len(new) <= 150 and not User.objects.filter(username__iexact=new).exists()
    if is_free and user.username.lower() == user.email.lower():
        changes["username"] = new
    User.objects.filter(pk=user.pk).update(**changes)


def email_obstacle(editor: User, record: Person, email: str) -> str | None:
    """Why the editor may not give a record this new address. Whoever sets an account's address can
    take the account over, so a coordinator may not touch one that has other roles, or point one at
    an account that it would be joined to."""
    account = record.user
    if account is None or editor.is_superuser or email.lower() == account.email.lower():
        return None
    if editor.is_administrator:
        allowed = not account.is_superuser
    else:
        concerned = [account, *with_address(email)]
        allowed = all(user.roles == [role_of(record)] for user in concerned)
    if allowed:
        return None
    return _("This e-mail also opens an account with another role. Ask the administrator.")


def release_account(record: Person) -> None:
    """Delete the account of a record that is about to be deleted, unless it has another role."""
    user = record.user
    if user is None:
        return
    if others := [role for role in user.roles if role != role_of(record)]:
        User.objects.filter(pk=user.pk).update(role=others[0])
    else:
        user.delete()


def attach_own_records(user: User) -> None:
    """Give an account the records that have its address and no account, if that is beyond doubt.
    The account keeps the highest of their roles."""
    if with_address(user.email).count() != 1:
        return
    for model in RECORDS.values():
        found: list[Any] = list(model.objects.filter(email__iexact=user.email))
        if len(found) == 1 and not found[0].user and not model.objects.filter(user=user).exists():
            model.objects.filter(pk=found[0].pk).update(user=user)
            user.role = min(Role(user.role), role_of(found[0]), key=list(Role).index).value
            User.objects.filter(pk=user.pk).update(role=user.role)


def are_one_person(accounts: Sequence[User]) -> bool:
    """Whether accounts that share an address belong to one person. They do not if a role comes
    twice: two students, say, may be brothers."""
    roles = [role for user in accounts for role in user.roles]
    planners = [user for user in accounts if user.is_planner]
    return len(set(roles)) == len(roles) and len(planners) <= 1


def split_people() -> list[list[User]]:
    """The accounts of each person who has more than one."""
    active = User.objects.filter(is_active=True).exclude(email="").annotate(address=Lower("email"))
    shared = active.values("address").annotate(uses=Count("pk")).filter(uses__gt=1).order_by()
    by_address: dict[str, list[User]] = defaultdict(list)
    for user in active.filter(address__in=shared.values("address")):
        by_address[user.address].append(user)
    return [accounts for accounts in by_address.values() if are_one_person(accounts)]


@transaction.atomic
def join(accounts: Sequence[User]) -> User:
    """Merge one person's accounts. The one with the highest role stays, with its user name and
    password, and takes over the others' records."""
    kept, *others = sorted(accounts, key=lambda user: list(Role).index(user.roles[0]))
    for other in others:
        for model in RECORDS.values():
            model.objects.filter(user=other).update(user=kept)
        User.objects.filter(pk=kept.pk, feed_secret="").update(feed_secret=other.feed_secret)
        other.delete()
    return User.objects.get(pk=kept.pk)
