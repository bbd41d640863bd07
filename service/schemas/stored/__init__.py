"""The requests that read or change what is stored."""
