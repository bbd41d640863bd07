"""Arrivals. `assessing` has the one function that gives a verdict, and `reassessor` keeps it up to date."""
