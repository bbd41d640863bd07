"""The requests about one ship at one spot."""
