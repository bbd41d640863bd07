"""Feeds in and webhooks out: the only code that opens a connection."""
