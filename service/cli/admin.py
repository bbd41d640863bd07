"""The commands that work on the database: keys, migrations, backups, replays and pruning."""

import sys
import time
from pathlib import Path

import click

from service import __version__
from service.cli import output
from service.desk.audit.archives import archived_assessment
from service.desk.audit.pruning import prune as prune_port
from service.desk.audit.replay import replay as replay_assessment
from service.desk.configured import calculator_for
from service.desk.desk import Desk
from service.desk.ports import Ports
from service.errors import NotFoundError
from service.formats.verdict_names import VERDICT_NAMES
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
    """Create, list and revoke access keys.

    After the first key is created, every request needs a key. Set KEELROOM_DATABASE_URL as for the server.
    """


@keys.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(store.ROLES),
    required=True,
    help="What the key may do. read: calculate, and read everything. pilot: also register and amend arrivals. "
    "operator: also cancel and close arrivals, upload data and feed AIS.",
)
@click.option("--port", "port_id", metavar="ID", help="Limit the key to this port.  [default: all ports]")
def create(name: str, role: str, port_id: str | None) -> None:
    """Create a key with this NAME, and print it.

    Only a hash of the key is stored, so the key cannot be shown again.
    """
    NewKeySchema().read({"name": name} | ({} if port_id is None else {"port": port_id}))
    database = _database(must_exist=False)
    if port_id and not (database.exists and claim_in_force(database, port_id)):
        settings = Settings.from_environment()
        port_id = Ports(settings.ports_dir, settings.bundled_ports)[port_id].id
    click.echo(store.create_key(database, name, role, time.time(), port_id))
    scope = f"{role}, for the port {port_id} only" if port_id else role
    click.echo(f"The key {name} ({scope}) is now valid in {database}.", err=True)


@keys.command("list")
def list_keys() -> None:
    """List the keys' names, roles and ports."""
    rows = [
        (key.name, key.role, iso(key.created_s), iso(key.revoked_s) if key.revoked_s else "", key.port or "all")
        for key in store.all_keys(_database())
    ]
    output.print_table(("Name", "Role", "Created", "Revoked", "Port"), rows)


@keys.command()
@click.argument("name")
def revoke(name: str) -> None:
    """Revoke the key with this NAME.

    Requests still need a key after the last key is revoked.
    """
    store.revoke_key(_database(), name, time.time())
    click.echo(f"The key {name} is revoked.")


@click.command()
def migrate() -> None:
    """Create the database, or upgrade it to this version.

    The database is the one in KEELROOM_DATABASE_URL. Make a backup first.
    """
    database = Database(Settings.from_environment().database_url)
    database.prepare()
    click.echo(f"{database} is up to date.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path, dir_okay=False))
def backup(file: Path) -> None:
    """Copy a SQLite database to a new FILE.

    The server may keep running. For PostgreSQL, use pg_dump instead.
    """
    _database().copy_to(file)
    click.echo(f"Copied to {file}.")


@click.command()
@click.argument("assessment_id", metavar="ID", type=click.IntRange(1))
@click.option(
    "--archive",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Read the assessment from this archive, which `keelroom prune` wrote.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the differences as JSON.")
def replay(assessment_id: int, archive: Path | None, as_json: bool) -> None:
    """Compute a recorded assessment again, and compare the results.

    ID is the number of the assessment in an arrival's record. The exit code is 1 if the result differs.
    """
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
        click.echo(f"Assessment {assessment_id}, made at {assessment['time']}: {VERDICT_NAMES[assessment['verdict']]}.")
        outcome = f"{len(differences)} difference{'s' * (len(differences) > 1)}" if differences else "the same result"
        click.echo(f"Recorded by Keelroom {assessment['version']}. Keelroom {__version__} gives {outcome}.")
        if differences:
            output.print_table(("Field", "Recorded", "Today"), [tuple(each.values()) for each in differences])
    sys.exit(1 if differences else 0)


@click.command()
@click.option(
    "--archive",
    metavar="FOLDER",
    type=click.Path(path_type=Path, file_okay=False),
    help="Write the archive to this folder, and then remove the records from the database.",
)
@click.option("--port", "port_id", metavar="ID", help="Prune only this port.  [default: all ports]")
def prune(archive: Path | None, port_id: str | None) -> None:
    """Archive and remove old records.

    A record is old when it is past the retention_days of its port file. Without --archive, the command only counts
    these records, and removes nothing.
    """
    _database()
    desk = Desk(Settings.from_environment())
    for port in [desk.ports[port_id]] if port_id else desk.ports:
        if port.retention_days is None:
            click.echo(f"{port.id}: the port file sets no retention_days, so every record is kept.")
            continue
        pruned = prune_port(desk, port, port.retention_days, archive)
        counts = f"{pruned.arrivals} arrivals, {pruned.events} events, {pruned.restrictions} restrictions"
        click.echo(f"{port.id}, before {iso(pruned.before_s)}: ", nl=False)
        if archive is None:
            click.echo(f"{counts} and the old readings and forecasts would be removed. Add --archive to do so.")
        elif pruned.archive:
            click.echo(
                f"{counts} and {pruned.series_rows} rows of readings and forecasts were moved to {pruned.archive}."
            )
        else:
            click.echo("there is nothing to remove.")
