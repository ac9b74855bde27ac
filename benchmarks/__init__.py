"""Measurements. Run each on an otherwise idle machine; docs/performance.md has the results."""
