"""The swept path: which water the hull covers, where along the route, and at what speed and heading."""
