"""`keelroom hindcast`: what Keelroom would have said, on a port's own records."""

from collections.abc import Iterator
from pathlib import Path

import click

from service.cli import output
from service.cli.tide import check_destination, progress_of, write_whole
from service.desk.arrivals.alerts import name_of
from service.formats.verdict_names import VERDICT_NAMES
from service.hindcast import summary
from service.hindcast.records import read_records
from service.hindcast.replay import Hindcast, port_of, replayed
from service.hindcast.reply import hindcast_reply
from service.hindcast.report import html_report
from service.hindcast.study import read_study
from service.schemas.fields import UNPRINTABLE
from service.settings import Settings

MOST_GAUGE_TABLES, MOST_CALLS, MOST_WARNINGS = 2, 3, 3
"""So that the result fits one screen."""
_FILE = click.Path(path_type=Path, dir_okay=False)


@click.command()
@click.argument("study_file", metavar="STUDY.toml", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print every figure, verdict and alert as JSON.")
@click.option(
    "--html", "page", type=_FILE, help="Also write an HTML report, with plots and the worst cases, to this file."
)
def hindcast(study_file: Path, as_json: bool, page: Path | None) -> None:
    """Show what Keelroom would have said on a port's past records.

    STUDY.toml names the port, the period, and the files of readings, forecasts, calls and AIS. The result shows how
    often the sea was below the lower bound of the height of tide, and each call's verdicts and alerts. The command
    uses a temporary database, and opens no network connection.
    """
    settings, study = Settings.from_environment(), read_study(study_file)
    port = port_of(study, settings)
    if page:
        check_destination(page, *study.paths)
    with progress_of("Reading") as progress:
        records = read_records(study, port, progress)
    with progress_of("Replaying") as progress:
        result = replayed(study, records, settings, progress)
    if as_json:
        output.print_json(hindcast_reply(result))
    else:
        output.print_lines(UNPRINTABLE.sub(" ", line) for line in _screen(result))
    if page:
        write_whole(page, html_report(result).encode())


def _screen(result: Hindcast) -> Iterator[str]:
    probability, gauges = result.port.low_probability, summary.tried_gauges(result)
    yield summary.title(result)
    for horizons in gauges.values():
        yield summary.gauge_finding(horizons, probability)
        if len(gauges) <= MOST_GAUGE_TABLES:
            yield from filter(
                None, output.table_lines(summary.LEVEL_HEADINGS, summary.level_rows(horizons, probability))
            )
    if 0 < len(gauges) <= MOST_GAUGE_TABLES:
        yield (
            f"Needed: the fixed allowance that the sea would have exceeded in at most {100 * probability:g} % of the "
            "cases."
        )
    if result.calls:
        yield from _call_lines(result)
    yield from (f"Warning: {notice.message}" for notice in result.notices[:MOST_WARNINGS])
    more = len(result.notices) - MOST_WARNINGS
    yield f"Add --html FILE for plots, the worst cases{', more warnings' * (more > 0)} and every call."


def _call_lines(result: Hindcast) -> Iterator[str]:
    """A summary of all calls, and a line for each of those with the most alerts."""
    yield summary.calls_finding(result)
    if counts := summary.alert_counts(result):
        yield f"Alerts: {', '.join(f'{summary.alert_name(code)} ({count})' for code, count in counts)}"
    registered = (history for history in result.calls if history.verdicts)
    for history in sorted(registered, key=lambda each: -len(each.alerts))[:MOST_CALLS]:
        ship, verdict = name_of(history.call.body["ship"]), VERDICT_NAMES[str(history.verdict_at_eta)]
        counted = f"Changes of verdict: {len(history.verdicts) - 1}. Alerts: {len(history.alerts)}."
        yield f" {ship}, ETA {summary.when(history.call.eta_s)}: {verdict}. {counted}"
