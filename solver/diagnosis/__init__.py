"""Why nothing fits, and where students' hours are lost."""
