"""The ship's motion in waves: three sources of responses, and the lattice through which all of them are read."""
