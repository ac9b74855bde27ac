"""Logging in, invitations and API tokens."""
