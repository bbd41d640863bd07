"""The seabed: how deep a place is at a time, by the typed depths, the survey, its siltation and the restrictions."""
