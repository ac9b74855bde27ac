"""A publication keeps what its review needs of the data, so that it reads the same ever after.

The findings about classes and professors are in `Version.findings`, and each student's prospect
is in their `Grade`. An amendment copies both. A publication that has none, since an earlier release
made it, is reviewed by today's data as a draft is.
"""

from collections import defaultdict
from typing import Any

from courses.db import bulk
from courses.models import Grade, Version
from courses.reviewing.findings import findings_today
from courses.reviewing.students import pack_prospect, prospect_today, prospects_today


def keep_review(version: Version, grade: Grade | None = None, **signal: Any) -> None:
    if grade is None:
        version.findings = findings_today(version)._asdict()
        version.save(update_fields=["findings"])
        _keep_prospects(version)
    elif version.findings is not None and (prospect := prospect_today(version, grade)):
        grade.prospect = pack_prospect(prospect)
        grade.save(update_fields=["prospect"])


def _keep_prospects(version: Version) -> None:
    """Many students fare alike, and those are written together."""
    packed, grades = {}, defaultdict(list)
    for pk, prospect in prospects_today(version).items():
        if (case := repr(prospect)) not in packed:
            packed[case] = pack_prospect(prospect)
        grades[case].append(pk)
    for case, pks in grades.items():
        for batch in bulk.batches(pks):
            Grade.objects.filter(pk__in=batch).update(prospect=packed[case])
