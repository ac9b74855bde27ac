"""The signals by which the packages above this one hear of versions."""

from django.dispatch import Signal

version_published = Signal()
"""Sent once a publication is stored, with its `version`. An amendment also gives the one `grade`
that it changed."""
