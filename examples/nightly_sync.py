"""Send the academic system's students and histories to the timetable, and fetch the enrolments.

FAGOC_TOKEN=... python nightly_sync.py https://horarios.example.edu students.csv history.csv

The CSV headers are the API's field names. Published enrolments go to standard output.
"""

import csv
import json
import os
import sys
from itertools import count
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

PAGE = 1000
site, students, history = sys.argv[1:]


def call(path: str, body: object = None) -> Any:
    headers = {
        "Authorization": f"Bearer {os.environ['FAGOC_TOKEN']}",
        "Content-Type": "application/json",
    }
    data = None if body is None else json.dumps(body).encode()
    try:
        with urlopen(Request(f"{site}/api/v1/{path}", data, headers), timeout=600) as answer:
            return json.load(answer)
    except HTTPError as error:
        sys.exit(f"{path}: {error.code} {error.read().decode()}")


term = call("terms")[0]["id"]
for name, file in (("students", students), ("histories", history)):
    with Path(file).open(encoding="utf-8-sig", newline="") as text:
        rows = [{key: value or None for key, value in row.items()} for row in csv.DictReader(text)]
    print(name, call(f"terms/{term}/{name}", rows), file=sys.stderr)

out = csv.writer(sys.stdout)
for offset in count(0, PAGE):
    page = call(f"terms/{term}/published/grades?limit={PAGE}&offset={offset}")
    out.writerows((g["student"], c["discipline"]) for g in page["items"] for c in g["classes"])
    if offset + PAGE >= page["count"]:
        break
