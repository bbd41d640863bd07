"""One ship model per source. Each module has plain functions for its formulas, and a `MODEL` of rules."""
