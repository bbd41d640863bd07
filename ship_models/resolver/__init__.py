"""Completing a ship: from a report to the particulars that a calculation needs."""

from ship_models.resolver.completion import Resolver

__all__ = ["Resolver"]
