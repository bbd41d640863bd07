"""The HTTP interface: thin routes over the desk, with errors, keys, logs and metrics."""
