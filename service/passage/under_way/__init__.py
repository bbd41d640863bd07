"""An arrival as time goes by: where she is, what is in doubt about her, and what has changed."""
