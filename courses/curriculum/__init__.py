"""What is taught and what each student owes: requisites, equivalences, electives and histories."""
