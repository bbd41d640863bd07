"""The commands that work on the database: keys, migrations, backups, replays and pruning."""

import sys
import time
from pathlib import Path

import click

from service import __version__
from service.cli import options, output
from service.desk.audit.archives import archived_assessment
from service.desk.audit.pruning import prune as prune_port
from service.desk.audit.replay import replay as replay_assessment
from service.desk.configured import calculator_for
from service.desk.desk import Desk
from service.desk.ports import Ports
from service.errors import NotFoundError
from service.schemas.stored.keys import NewKeySchema
from service.schemas.times import iso
from service.settings import Settings
from service.store import keys as store
from service.store.audit.assessments import find_assessment
from service.store.database import Database
from service.store.port_configs import claim_in_force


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
@click.option("--port", "port_id", metavar="ID", help="Only for this port.  [default: all ports]")
def create(name: str, role: str, port_id: str | None) -> None:
    """Print a new key. It is stored hashed, and cannot be shown again."""
    NewKeySchema().read({"name": name} | ({} if port_id is None else {"port": port_id}))
    database = _database(must_exist=False)
    if port_id and not (database.exists and claim_in_force(database, port_id)):
        settings = Settings.from_environment()
        port_id = Ports(settings.ports_dir, settings.bundled_ports)[port_id].id
    click.echo(store.create_key(database, name, role, time.time(), port_id))
    scope = f"{role}, for the port {port_id} only" if port_id else role
    click.echo(f"The key {name} ({scope}) is in force in {database}.", err=True)


@keys.command("list")
def list_keys() -> None:
    """List the keys by name."""
    rows = [
        (key.name, key.role, iso(key.created_s), iso(key.revoked_s) if key.revoked_s else "", key.port or "all")
        for key in store.all_keys(_database())
    ]
    output.print_table(("Name", "Role", "Created", "Revoked", "Port"), rows)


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
@click.option("--archive", type=click.Path(path_type=Path, dir_okay=False), help="Take it from a file of prune's.")
@options.as_json
def replay(assessment_id: int, archive: Path | None, as_json: bool) -> None:
    """Compute an assessment again from its recorded inputs. Exits with 1 if the result differs."""
    recorded = archived_assessment(archive, assessment_id) if archive else find_assessment(_database(), assessment_id)
    assessment, differences = recorded.summary, replay_assessment(calculator_for(Settings.from_environment()), recorded)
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


@click.command()
@click.option("--archive", metavar="FOLDER", type=click.Path(path_type=Path, file_okay=False), help="Where it goes.")
@click.option("--port", "port_id", help="Only this port.")
def prune(archive: Path | None, port_id: str | None) -> None:
    """Archive and remove what is past a port's retention_days. Without --archive, only say what would go."""
    _database()
    desk = Desk(Settings.from_environment())
    for port in [desk.ports[port_id]] if port_id else desk.ports:
        if port.retention_days is None:
            click.echo(f"{port.id}: its file sets no retention_days, so everything is kept.")
            continue
        pruned = prune_port(desk, port, port.retention_days, archive)
        counts = f"{pruned.arrivals} arrivals, {pruned.events} events, {pruned.restrictions} restrictions"
        click.echo(f"{port.id}, before {iso(pruned.before_s)}: ", nl=False)
        if archive is None:
            click.echo(f"{counts} and the series would go. Nothing is removed without --archive.")
        elif pruned.archive:
            click.echo(f"{counts} and {pruned.series_rows} rows of series are moved to {pruned.archive}.")
        else:
            click.echo("there is nothing to remove.")
