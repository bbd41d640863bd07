"""`keelroom tide`."""

import click


@click.group()
def tide() -> None:
    """Import, fit, predict and verify a tide."""
