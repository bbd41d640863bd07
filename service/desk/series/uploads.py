"""A file on its way into the store: which of it is measured and which foreseen, and what it does to what is there."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.desk.series.stored import laid_over, link_of
from service.formats.series.reader import SeriesFile
from service.passage.port import Port
from service.schemas.passage.forecasts import SERIES_SCHEMAS, Reading, series_document
from service.sea.plausibility import PLAIN_REVISION_M, rises_above
from service.sea.series import OPTIONAL_COLUMNS, WATER_LEVEL, Series, moment
from service.store.database import Database
from service.store.series.holdings import SeriesKey
from service.store.series.issues import StoredRun, doubted_issue, first_issue_since, issues_for
from service.store.series.readings import Measured
from ship_models.findings import Notice, invalid

CLOCK_SLACK_S = 300
"""How far ahead of ours another system's clock may be."""
SAME_PERIOD = 0.75
IN_A_ROW_S = 1800
BEARS_OUT_AFTER_S = 12 * 3600
"""Assumption: two forecasts that are issued this far apart, and agree, are right. A port may have no gauge to ask."""
_INDICATIVE = (
    "These heights of tide come from a model that is not fit for navigation. "
    "Upload the port's own forecast, or give the gauge a tide file."
)


class UploadParts(NamedTuple):
    forecast: Series | None
    measured: Measured | None
    notices: list[Notice]


def checked(kind: str, file: SeriesFile, series: Series) -> Series:
    """With its doubts. What is stored must be fit for a plan, or it would fail every assessment from now on."""
    reading: Reading = SERIES_SCHEMAS[kind].read(series_document(series))
    series = reading.series
    return series.doubted(
        *[Notice("level_indicative", _INDICATIVE, None, *series.time_s[[0, -1]].tolist())] * file.indicative
    )


def is_astronomical(file: SeriesFile) -> bool:
    """Whether its predicted levels are a tide table, which knows of no surge."""
    natures = {column.nature for column in file.understood.columns}
    return "astronomical" in natures and "forecast" not in natures


def parts_of(kind: str, file: SeriesFile, as_measured: bool, now_s: float) -> UploadParts:
    """What the file calls measured is so, and so is one that does not say and lies wholly in the past."""
    foreseen, measured, notices, may_improve = file.predicted, file.observed, [], True
    says_foreseen = file.indicative or any(
        each.nature in ("forecast", "astronomical") for each in file.understood.columns
    )
    if foreseen is not None and measured is None and not says_foreseen:
        if as_measured:
            foreseen, measured = None, foreseen
        elif foreseen.time_s[-1] <= now_s + CLOCK_SLACK_S and foreseen.time_s[0] < now_s:
            foreseen, measured, may_improve = None, foreseen, False
            message = "All of the file's times are in the past, so its rows are stored as readings, not as a forecast."
            notices.append(Notice("stored_as_measured", message, kind))
    if as_measured and foreseen is not None:
        if measured is None:
            raise invalid(kind, "The file says that these values are predicted, not measured. Upload it as a forecast.")
        foreseen = None
        notices.append(
            Notice(
                "forecast_not_stored",
                "The file's predicted values are not stored. To store them, upload it as a forecast.",
                kind,
            )
        )
    if measured is not None and (ahead := measured.time_s > now_s + CLOCK_SLACK_S).any():
        message = f"The reading of {moment(measured.time_s[-1])} is in the future. Check the file's time zone."
        if as_measured:
            raise invalid("time", message)
        notices.append(Notice("observed_in_future", f"{message} Those rows are stored as a forecast.", kind))
        foreseen, measured = file.series, None if ahead.all() else measured.take(~ahead)
    readings = None if measured is None else Measured(checked(kind, file, measured), file.gauge_offset_m, may_improve)
    return UploadParts(None if foreseen is None else checked(kind, file, foreseen), readings, notices)


def held_against_the_store(
    database: Database, port: Port, key: SeriesKey, issue: StoredRun
) -> tuple[StoredRun, list[Notice]]:
    """The issue with the doubts that the earlier ones cast on it, and what its sender should know."""
    series, max_gap_s, present = issue.series, port.max_gap_s, link_of(port, key, "given")
    first_s, last_s = series.time_s[[0, -1]].tolist()
    stored = issues_for(database, key, first_s, last_s, max_gap_s)
    notices = [*_gaps(key.kind, series, max_gap_s), *_outranked(key.kind, issue, stored, max_gap_s)]
    if key.kind == "waves" and (
        kept := _with_the_swell_kept(series, laid_over(key.kind, stored, None, max_gap_s), max_gap_s)
    ):
        message = "The file has no swell, so the earlier swell forecast is kept. To replace that, give swell_height_m."
        return issue._replace(series=kept), [*notices, Notice("swell_kept", message, key.kind)]
    if key.kind != WATER_LEVEL:
        return issue, notices
    # An issue in doubt bears out no other at once, so sending a wrong file twice does not make it right.
    witness = doubted_issue(database, key, "level_disagrees", issue.issued_s - BEARS_OUT_AFTER_S, first_s)
    trusted = issues_for(database, key, first_s - port.stale_after_s, last_s, max_gap_s, without="level_disagrees")
    earlier = [each for each in trusted if each.issued_s <= issue.issued_s]
    if witness:
        earlier = sorted([*earlier, witness], key=lambda each: (each.issued_s, each.id))
    before = laid_over(key.kind, earlier, present, max_gap_s)
    if not len(before) or any(caveat.code == "datum_changed" for caveat in before.caveats):
        return issue, notices
    known, levels = before.at(series.time_s, max_gap_s)
    if (
        rise_m := np.where(known, series.columns["level_m"] - levels["level_m"], 0).max()
    ) > PLAIN_REVISION_M and not issue.is_astronomical:
        message = f"This forecast is up to {rise_m:.2f} m higher than the one before. Check that it includes the surge."
        notices.append(Notice("upload_raises_level", message, key.kind))
    rises = rises_above(series, before, max_gap_s, "the forecast before it")
    # Several small steps in a row are one large one.
    first = None if rises or witness else first_issue_since(database, key, issue.issued_s - IN_A_ROW_S, first_s)
    if first and first.issued_s <= issue.issued_s:
        rises = rises_above(
            series, laid_over(key.kind, [first], present, max_gap_s), max_gap_s, "a forecast of minutes ago"
        )
    return issue._replace(series=series.doubted(*rises)), notices


def _with_the_swell_kept(series: Series, before: Series, max_gap_s: float) -> Series | None:
    """A sea of a much shorter period cannot have that swell in it."""
    if "swell_height_m" in series.columns or "swell_height_m" not in before.columns:
        return None
    earlier = before.resampled(series.time_s)
    is_short = series.columns["period_s"] < SAME_PERIOD * earlier.columns["swell_period_s"]
    lost = before.covers(series.time_s, max_gap_s) & is_short & (earlier.columns["swell_height_m"] > 0)
    swell = {name: np.where(lost, earlier.column(name), np.nan) for name in OPTIONAL_COLUMNS["waves"]}
    return replace(series, columns={**series.columns, **swell}) if lost.any() else None


def _gaps(kind: str, series: Series, max_gap_s: float) -> Iterator[Notice]:
    starts_s, ends_s = series.spans(max_gap_s)
    if len(starts_s) > 1:
        message = (
            f"The forecast has gaps of over {max_gap_s / 3600:g} h, the port's max_gap_s. The first begins at "
            f"{moment(ends_s[0])}. Values in a gap are not known."
        )
        yield Notice("forecast_has_gaps", message, kind)


def _outranked(kind: str, issue: StoredRun, stored: list[StoredRun], max_gap_s: float) -> Iterator[Notice]:
    time_s = issue.series.time_s
    later = [each for each in stored if each.issued_s > issue.issued_s and each.series.covers(time_s, max_gap_s).any()]
    if not later:
        return
    share = np.any([each.series.covers(time_s, max_gap_s) for each in later], axis=0).mean()
    effect = "The file has no effect at those times"
    if not all(each.is_dated for each in later):
        effect = "One of them has no time of issue, so the worse of the two values is used"
    message = (
        f"Forecasts that were issued later cover {share:.0%} of the file's rows. "
        f"The last was issued at {moment(later[-1].issued_s)}. {effect}."
    )
    yield Notice("upload_outranked", message, "issued")
