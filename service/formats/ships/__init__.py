"""Ship lists and AIS."""
