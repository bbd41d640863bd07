"""A reader for each kind of survey file."""
