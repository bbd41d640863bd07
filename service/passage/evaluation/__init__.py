"""The verdict at any place of a route, at any time."""
