"""Why students miss disciplines that they owe."""
