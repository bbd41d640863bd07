"""The HTTP interface: thin endpoints over the desk, with errors, keys, logs and metrics."""
