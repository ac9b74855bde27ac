"""Time and peak memory of reading workbooks, each in a process of its own.

python -m benchmarks.workbooks FILE...
"""

import argparse
import multiprocessing
import os
import resource
import tempfile
import time
from pathlib import Path

import django


def read(path: Path) -> None:
    django.setup()
    from courses.errors import RefusedError
    from courses.importing.reading import read_sheets

    def peak() -> int:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024

    before, began = peak(), time.perf_counter()
    try:
        sheets = read_sheets(path.name, path.read_bytes())
        outcome = f"{sum(len(sheet.rows) for sheet in sheets)} rows"
    except RefusedError:
        outcome = "refused"
    print(f"{path.name}: {outcome}, {time.perf_counter() - began:.2f} s, +{peak() - before} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FAGOC_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="fagoc_timetable.settings")
        for path in parser.parse_args().files:
            process = multiprocessing.get_context("spawn").Process(target=read, args=[path])
            process.start()
            process.join()


if __name__ == "__main__":
    main()
