"""Levels and weather over time."""
