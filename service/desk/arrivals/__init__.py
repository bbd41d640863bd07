"""Arrivals. `judging` has the one function that gives an arrival her verdict, and `watch` keeps it up to date."""
