"""The requests about a passage, and the series that they bring."""
