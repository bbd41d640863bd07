"""`keelroom feeds`."""

import logging
import signal
import sys

import click

from service.cli import output
from service.desk.desk import Desk
from service.feeds.file import read_feeds_file
from service.feeds.runner import Runner
from service.feeds.trial import try_each
from service.logs import log_as_json, write_line
from service.settings import Settings
from ship_models.findings import invalid

_ENDINGS = {signal.SIGINT, signal.SIGTERM}


def _settings() -> Settings:
    settings = Settings.from_environment()
    if settings.feeds_file is None:
        raise invalid(
            "KEELROOM_FEEDS_FILE",
            "This variable is not set. Set it to the path of the TOML file that lists the feeds and webhooks.",
        )
    return settings


@click.group()
def feeds() -> None:
    """Check or run the feeds and webhooks.

    KEELROOM_FEEDS_FILE names the file that lists them.
    """


@feeds.command()
@click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")
def check(as_json: bool) -> None:
    """Try each feed and webhook once, and store nothing.

    The exit code is 1 if any of them fails.
    """
    log, level = logging.getLogger("keelroom"), logging.getLogger("keelroom").level
    log.setLevel(logging.ERROR)  # the lines below say the same
    try:
        outcomes = try_each(_settings())
    finally:
        log.setLevel(level)
    if as_json:
        output.print_json({"tried": [outcome._asdict() for outcome in outcomes]})
    else:
        for outcome in outcomes:
            click.echo("\n  Warning: ".join([f"{outcome.id}: {outcome.state}. {outcome.detail}", *outcome.warnings]))
        if not outcomes:
            click.echo("The feeds file lists no feed and no webhook.")
    sys.exit(1 if any(outcome.state == "failing" for outcome in outcomes) else 0)


@feeds.command()
def run() -> None:
    """Run the feeds and webhooks without the web server.

    The command also keeps the verdicts up to date. It runs until you stop it.
    """
    log_as_json()
    desk = Desk(_settings())
    file = read_feeds_file(desk.settings.feeds_file, desk.ports)
    for ending in _ENDINGS:
        signal.signal(ending, signal.default_int_handler)
    runner = Runner(desk, file)
    try:
        runner.start()
        write_line(
            "info", f"Running {len(file.feeds)} feeds and {len(file.webhooks)} webhooks", database=str(desk.database)
        )
        while True:
            signal.pause()
    except KeyboardInterrupt:
        runner.stop()
