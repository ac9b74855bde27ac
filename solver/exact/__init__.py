"""CP-SAT models, for proofs. OR-Tools takes most of a second to import: import these late."""
