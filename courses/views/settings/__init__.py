"""A term's week, rules and comfort."""
