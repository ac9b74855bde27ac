"""Which of two timetables is the better. Runs, their attempts and plans all ask here."""

Merit = tuple[int, int, int, int]


def merit(hours: int, teaching_hours: int, own_cohort: int = 0, discomfort: int = 0) -> Merit:
    """A key by which the better timetable is the greater: the most student-hours, then the fewest
    teaching hours, then the most classes with students' own cohort, and then comfort."""
    return hours, -teaching_hours, own_cohort, -discomfort
