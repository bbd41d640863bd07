"""From surveys and a route to a depth grid and a port file."""
