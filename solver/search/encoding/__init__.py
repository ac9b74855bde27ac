"""From a problem and its timetables to the arrays that kernels read, and back."""
