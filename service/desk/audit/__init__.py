"""The audit trail: what is recorded of an assessment, computing it again, and archiving it."""
