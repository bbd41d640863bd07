"""What describes a port: its file, its tides, its depth grid and its feeds."""
