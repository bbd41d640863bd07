"""From the cells of the chosen columns to the numbers of a series."""
