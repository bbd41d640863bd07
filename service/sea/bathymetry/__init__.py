"""The bed: a grid of surveyed depths, where its cells lie, and how the port uses it."""
