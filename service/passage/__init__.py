"""A port and a ship's way through it."""
