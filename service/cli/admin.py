"""The commands that work on the database: keys, migrations, backups and replays."""

import sys
import time
from pathlib import Path

import click

from service import __version__
from service.cli import options, output
from service.desk.desk import Desk
from service.desk.replay import replay as replay_assessment
from service.errors import NotFoundError
from service.schemas.keys import NewKeySchema
from service.schemas.times import iso
from service.settings import Settings
from service.store import keys as store
from service.store.arrivals import find_assessment
from service.store.database import Database


def _database(must_exist: bool = True) -> Database:
    settings = Settings.from_environment()
    database = Database(settings.database_url, settings.migrate)
    if must_exist and not database.exists:
        raise NotFoundError(f"There is no database at {database}. Set KEELROOM_DATABASE_URL to the server's.")
    return database


@click.group()
def keys() -> None:
    """Manage access keys. Once there is one, every request needs one."""


@keys.command()
@click.argument("name")
@click.option("--role", type=click.Choice(store.ROLES), required=True)
def create(name: str, role: str) -> None:
    """Print a new key. It is stored hashed, and cannot be shown again."""
    NewKeySchema().read({"name": name})
    database = _database(must_exist=False)
    click.echo(store.create_key(database, name, role, time.time()))
    click.echo(f"The key {name} ({role}) is in force in {database}.", err=True)


@keys.command("list")
def list_keys() -> None:
    """List the keys by name."""
    rows = [
        (key.name, key.role, iso(key.created_s), iso(key.revoked_s) if key.revoked_s else "")
        for key in store.all_keys(_database())
    ]
    output.print_table(("Name", "Role", "Created", "Revoked"), rows)


@keys.command()
@click.argument("name")
def revoke(name: str) -> None:
    """Revoke a key. Revoking the last one does not open the service."""
    store.revoke_key(_database(), name, time.time())
    click.echo(f"The key {name} is revoked.")


@click.command()
def migrate() -> None:
    """Bring the database up to date."""
    database = Database(Settings.from_environment().database_url)
    database.prepare()
    click.echo(f"{database} is up to date.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path, dir_okay=False))
def backup(file: Path) -> None:
    """Copy a SQLite database to a new FILE. The server may be running."""
    _database().copy_to(file)
    click.echo(f"Copied to {file}.")


@click.command()
@click.argument("assessment_id", metavar="ID", type=click.IntRange(1))
@options.as_json
def replay(assessment_id: int, as_json: bool) -> None:
    """Compute an assessment again from its recorded inputs. Exits with 1 if the result differs."""
    assessment = find_assessment(_database(), assessment_id)
    differences = replay_assessment(Desk(Settings.from_environment()).arrivals.assessor, assessment)
    if as_json:
        output.print_json(
            {
                "id": assessment_id,
                "recorded_by": assessment["version"],
                "version": __version__,
                "differences": differences,
            }
        )
    else:
        click.echo(f"Assessment {assessment_id}, of {assessment['time']}: {assessment['verdict']}.")
        outcome = f"{len(differences)} differences" if differences else "the same result"
        click.echo(f"Recorded by Keelroom {assessment['version']}. Keelroom {__version__} gives {outcome}.")
        if differences:
            output.print_table(("Field", "Recorded", "Today"), [tuple(each.values()) for each in differences])
    sys.exit(1 if differences else 0)


@click.group()
def prune() -> None:
    """Archive and remove what is past the retention period."""
