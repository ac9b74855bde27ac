"""What the packages above this one are told of."""

from django.dispatch import Signal

version_published = Signal()
"""Sent inside the transaction that stores a publication, with its `version`. An amendment also
gives the one `grade` that it changed."""
