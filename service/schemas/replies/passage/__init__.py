"""Replies about a passage."""
