"""A port and her way through it."""
