"""What a plan gives besides the tidal windows."""
