"""The workbook of one-time links, for a college that hands them out without e-mail."""

from django.utils.translation import gettext as _

from courses.accounts.invitations import invited, one_time_link
from courses.exporting.sheets import table_workbook


def links_workbook(site: str) -> bytes:
    columns = [
        (_("Name"), 34),
        (_("User name"), 24),
        (_("E-mail"), 30),
        (_("Role"), 14),
        (_("Link"), 100),
    ]
    rows = (
        (user.name, user.username, user.email, user.get_role_display(), one_time_link(site, user))
        for user in invited()
    )
    return table_workbook(_("Invitations"), columns, rows)
