"""A ship over the surveyed bed: along her route, where she really is, and where she may not go."""
