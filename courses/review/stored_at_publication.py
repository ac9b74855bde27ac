"""Store a publication's review with it, so that it reads the same after the data changes.

The findings about classes and professors are in `Version.findings`, and each student's prospect is
in their `Grade`. An amendment copies both. A publication that has none, since an earlier release
made it, is reviewed by today's data as a draft is.
"""

from collections import defaultdict
from typing import Any

from django.db import transaction

from courses.db import bulk
from courses.models import Grade, Term, Version
from courses.review.data_findings import findings_today
from courses.review.student_prospects import pack_prospect, prospect_today, prospects_today


def keep_review(version: Version, grade: Grade | None = None, **signal: Any) -> None:
    """Store a new publication's review, or the amended `grade`'s part of it."""
    if grade is None:
        _keep_whole_review(version)
    elif version.findings is not None and (prospect := prospect_today(version, grade)):
        grade.prospect = pack_prospect(prospect)
        grade.save(update_fields=["prospect"])


def _keep_whole_review(version: Version) -> None:
    """Store the findings and every grade's prospect. A large college's take seconds, so they are
    worked out before the lock is taken, and dropped if the data has changed meanwhile."""
    findings = findings_today(version)
    packed, grades = {}, defaultdict(list)
    for pk, prospect in prospects_today(version).items():
        if (case := repr(prospect)) not in packed:  # many fare alike, and are written together
            packed[case] = pack_prospect(prospect)
        grades[case].append(pk)
    with transaction.atomic():
        if not Term.objects.filter(pk=version.term_id, revision=version.revision).exists():
            return
        version.findings = findings._asdict()
        version.save(update_fields=["findings"])
        for case, pks in grades.items():
            for batch in bulk.batches(pks):
                Grade.objects.filter(pk__in=batch).update(prospect=packed[case])
