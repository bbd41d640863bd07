"""Harmonic constants as agencies publish them, and the picture of a tide's skill."""
