"""Each student's best grade in a given timetable."""
