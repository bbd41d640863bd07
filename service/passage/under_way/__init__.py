"""An arrival as time goes by: where it is, what is in doubt about it, and what has changed."""
