"""The audit trail: assessments, their inputs and approvals. Only pruning removes any of it."""
