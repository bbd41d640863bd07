"""A port's own records, replayed through the desk on a scratch database and a simulated clock."""
