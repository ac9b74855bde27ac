"""Why no timetable exists, and what is doubtful in the data."""
