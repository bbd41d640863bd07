"""When the ship is where, and which departures are open."""
