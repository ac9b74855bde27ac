"""What a version makes of the offerings that may stay closed. It stores only the open ones, so all
of this is read against today's data."""

from courses import models
from courses.scheduling.class_sizes import class_sizes
from courses.scheduling.loading import TermData
from solver.model import minimums
from solver.rules import TOO_FEW, Violation


def closed_offerings(version: models.Version) -> list[models.Offering]:
    """By cohort. A course that has no class in the version has not decided anything yet."""
    optional = version.term.offerings.filter(
        optional=True, cohort__course__in=version.classes.values("course")
    )
    closed = optional.exclude(uid__in=version.classes.values("uid"))
    rows = closed.select_related("discipline", "cohort__course")
    return list(rows.order_by("cohort", "discipline__name"))


def short_classes(version: models.Version, data: TermData) -> list[Violation]:
    """The open ones that have fewer students than they need, as a move by hand can leave them."""
    if not (least := minimums(data.problem)):
        return []
    sizes, open_uids = class_sizes(version), set(version.classes.values_list("uid", flat=True))
    return [
        Violation(TOO_FEW, (key,))
        for key, fewest in least.items()
        if (uid := data.offerings[key].uid) in open_uids and sizes[uid] < fewest
    ]
