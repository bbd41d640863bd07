"""`keelroom survey`."""

import click


@click.group()
def survey() -> None:
    """Depths from a survey."""
