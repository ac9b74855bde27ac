"""Grades, requests, approvals, histories and results."""
