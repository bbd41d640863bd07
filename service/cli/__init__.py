"""The `keelroom` command."""

import io
import sys
from typing import Any

import click

from service import __version__
from service.cli.importing import imported
from service.errors import RefusedError
from ship_models import PluginError
from ship_models.findings import InvalidInputError

_COMMANDS = {
    "check": "calculate",
    "ship": "calculate",
    "plan": "plan",
    "calendar": "calendar",
    "read": "read",
    "tide": "tide",
    "hindcast": "hindcast",
    "survey": "survey",
    "port": "port",
    "serve": "serve",
    "feeds": "feeds",
    "keys": "admin",
    "migrate": "admin",
    "backup": "admin",
    "replay": "admin",
    "prune": "admin",
}


class _Keelroom(click.Group):
    """Imports a command only when it is run, and turns a refusal into a message and exit code 2."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(imported(f"service.cli.{_COMMANDS[cmd_name]}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InvalidInputError as error:
            messages = [str(problem) for problem in error.problems]
        except (RefusedError, PluginError) as error:
            messages = [str(error)]
        for message in messages:
            click.echo(f"Error: {message}", err=True)
        sys.exit(2)


@click.group(cls=_Keelroom, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(__version__, prog_name="keelroom")
def main() -> None:
    """Under-keel clearance (UKC) for ports. Keelroom is decision support only, and is not type-approved.

    Run `keelroom COMMAND --help` for a command's options. Every command exits with 2 if its input is refused.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):  # if the terminal lacks a character, print the rest of the answer
        sys.stdout.reconfigure(errors="replace")
