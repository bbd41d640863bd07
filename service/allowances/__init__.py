"""Pure formulas. Each takes numbers or numpy arrays, and returns the same."""
