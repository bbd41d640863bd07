"""The tables as they are today. Times are Unix seconds, because SQLite drops UTC offsets."""

from service.store.tables import arrivals, feeds, health, keys, series
from service.store.tables.base import metadata

__all__ = ["arrivals", "feeds", "health", "keys", "metadata", "series"]
