"""What is doubtful in a version, counted for the coordinator."""
