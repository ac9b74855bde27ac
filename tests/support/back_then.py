"""The command line, with the clock put back to when a release's files were written. The first
argument is that release's folder."""

import gzip
import json
import sys
from datetime import UTC, datetime
from pathlib import Path

from django.utils import timezone

from fagoc_timetable.cli import main

if __name__ == "__main__":
    answers = json.loads(gzip.decompress(Path(sys.argv.pop(1), "answers.json.gz").read_bytes()))
    if "written_at" in answers:
        since = datetime.now(UTC) - datetime.fromisoformat(answers["written_at"])
        timezone.now = lambda: datetime.now(UTC) - since
    main()
