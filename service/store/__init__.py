"""What is kept: keys, forecasts, arrivals, assessments and AIS reports, in SQLite or PostgreSQL."""
