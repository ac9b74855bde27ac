"""One student's grade: what it lacks, choices in it, requests and approvals."""
