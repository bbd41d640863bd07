"""When she is where, and which departures are open."""
