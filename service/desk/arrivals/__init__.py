"""Arrivals. `judging` has the one function that gives an arrival her verdict, and `reassessor` keeps it up to date."""
