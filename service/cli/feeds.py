"""`keelroom feeds`."""

import click


@click.group()
def feeds() -> None:
    """Check or run the feeds."""
