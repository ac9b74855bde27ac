"""What pages do to the college's records: making terms, changing many rows, and deleting."""
