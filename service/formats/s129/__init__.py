"""IHO S-129 datasets."""
