"""The one place where outside data becomes typed values, and where results become replies."""
