"""The files that users download: workbooks, calendars, and problem and solution files."""
