"""`keelroom calendar`."""

import click


@click.group()
def calendar() -> None:
    """Each tide's maximum draught and window."""
