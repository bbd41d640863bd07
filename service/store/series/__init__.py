"""Forecasts as they were issued, and measurements apart from them."""
