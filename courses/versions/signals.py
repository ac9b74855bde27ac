"""The signals by which the packages above this one hear of versions."""

from django.dispatch import Signal

publishing = Signal()
"""Sent inside a publication's transaction, with the new `version`, the `previous` one and the
`site`'s address, so that letters about it are stored with it or not at all."""

version_published = Signal()
"""Sent once a publication is stored, with its `version`. An amendment also gives the one `grade`
that it changed."""
