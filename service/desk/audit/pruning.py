"""Archiving and removing what is past a port's retention period."""

from pathlib import Path
from typing import NamedTuple

from service.desk.audit.archives import Archive
from service.desk.desk import Desk
from service.passage.port import Port
from service.schemas.times import iso
from service.store.audit.pruning import expired, remove, rows_of


class Pruned(NamedTuple):
    """What has gone, or would. Series are counted only as they go."""

    before_s: float
    arrivals: int
    events: int
    restrictions: int
    series_rows: int | None = None
    archive: Path | None = None


def prune(desk: Desk, port: Port, retention_days: float, folder: Path | None) -> Pruned:
    """Without a folder for the archive, nothing is removed."""
    now_s = desk.clock()
    before_s = (now_s - retention_days * 86_400) // 1
    old = expired(desk.database, port.id, before_s)
    found = Pruned(before_s, len(old.arrival_ids), len(old.event_ids), len(old.restriction_ids))
    if folder is None:
        return found
    stamp = iso(now_s).replace("-", "").replace(":", "")
    archive = Archive(folder / f"{port.id}-{stamp}.jsonl.gz", {"port": port.id, "before": iso(before_s)})
    if any(old):
        archive.keep(rows_of(desk.database, old))
        remove(desk.database, old, port.id, before_s, archive.path.name, now_s)
    rows = desk.forecasts.prune(port, before_s, lambda rows: archive.keep((row.pop("table"), row) for row in rows))
    return found._replace(series_rows=rows, archive=archive.path if archive.is_begun else None)
