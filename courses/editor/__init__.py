"""Changing a draft by hand, on the grid."""
