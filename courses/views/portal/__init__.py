"""What students and professors see: only what is published, and only their own."""
