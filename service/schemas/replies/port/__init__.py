"""Replies about a port and its data."""
