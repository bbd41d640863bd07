"""RTZ and GPX routes."""
