"""Depth surveys: reading them along a route, and making a port of them. This needs the extra `surveys`."""
