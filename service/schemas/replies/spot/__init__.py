"""Replies about one ship at one spot."""
