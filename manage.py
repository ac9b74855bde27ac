#!/usr/bin/env python
"""The same commands as `fagoc-timetable`."""

from fagoc_timetable.cli import main

if __name__ == "__main__":
    main()
