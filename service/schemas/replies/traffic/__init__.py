"""Replies about the ships that a port expects."""
