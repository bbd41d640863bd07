"""Every format of series, turned into a table and what the format itself says of it."""
