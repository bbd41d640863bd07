"""The rows that a file itself flags as not to be used."""

import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from service.errors import UnreadableError
from service.formats.series.sheet import Column, Sheet
from service.formats.tables.grids import text_of
from service.formats.tables.headings import plain_words, quoted
from service.sea.series import WATER_LEVEL

_GOOD = re.compile(
    r"(probably )?good|ok|okay|valid(ated)?|pass(ed)?|accept(ed|able)?|approved|checked|verified|normal|fine|high|fair"
    r"|medium|rising|falling|steady|flood|ebb|online|active|alert|warning|alarm"
    r"|excellent|reliable|correct(ed)?|final|raw|preliminary|provisional|un(checked|verified|validated)|not evaluated"
    r"|no qc|estimated|interpolated|inferred|observed|measured|forecast|predict(ed|ion)|[gvpa]|normale waarde|goed"
    r"|(on)?gecontroleerd|definitief|gut|(un)?gepruft|gultig|bon(ne)?|dobry|.*geinterpoleerd.*"
)
_BAD = re.compile(
    r"\b(bad|poor|suspect|suspicious|doubtful|dubious|questionable|unreliable|invalid|improbable|rejected|reject|fail"
    r"|failed|failure|fault|faulty|error|erroneous|wrong|spike|outlier|stuck|flat ?line|frozen|missing|gap|malfunction"
    r"|offline|maintenance|calibration|out of (range|order|service)|not (ok|good|valid|reliable)|do not use|nok"
    r"|hiaat\w*|afgekeurd|onbetrouwbaar|fout|storing|schlecht|fehler\w*|ungultig|gestort|mauvais\w*|douteu\w+|bledny)\b"
)
_DENIED = re.compile(r"\b((no|without) (error|fault|failure)s?|(bad|poor) (weather|visibility))\b")
_YES, _NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
_NOTHING_TO_REPORT = ("", "none", "nvt", "00", "n/a", "na", "nan", "null")
_NOAA_FLAG = re.compile(r"[FRLTXNfrl]")
_BIT = re.compile(r"[01]([.,]0+)?")
_NOAA_FLAGS = re.compile(r"[0-9]+(,[0-9]){1,3}")
_NOAA_ORDERS = {(WATER_LEVEL, 4): "OFRL", (WATER_LEVEL, 2): "OL", ("wind", 2): "XR", ("visibility", 3): "XNR"}
"""From the response help of the CO-OPS API. F is a flat line. O counts outliers, or says that a level was inferred."""
_SCALE = {"0": True, "1": True, "2": True} | dict.fromkeys("3456789", False)
"""The codes of the IOC, SeaDataNet and QARTOD: up to 2 a value is good or untested."""


def is_quality(column: Column) -> bool:
    """By its heading, or as one of NOAA's flags, or because it calls some rows bad."""
    meaning = column.meaning
    texts = [text_of(cell) for cell in islice(dict.fromkeys(column.cells), 200) if cell != ""]
    if "quality" in meaning.all("role"):
        return not (meaning.has("true") and column.has_figures and not set(texts) <= {"0", "1"})
    if column.heading.lower() in ("q", "f") and all(len(text) == 1 or _NOAA_FLAGS.fullmatch(text) for text in texts):
        return True
    if _NOAA_FLAG.fullmatch(column.heading):
        return all(map(_BIT.fullmatch, texts))
    holds_values = column.has_figures or meaning.subject or meaning.aspect or meaning.nature or meaning.unit
    return not holds_values and not meaning.has("value") and any(map(_is_bad, texts))


def named_by(quality: Column, columns: list[Column]) -> list[Column]:
    """The columns that its heading names, in full or for short: "Rel Hum Flag" and "RH QC" name "Relative humidity"."""
    if _NOAA_FLAG.fullmatch(quality.heading):
        return []
    own = [word for word in quality.meaning.words if word.tags != {} and not (word.has("role") or word.has("label"))]
    names = plain_words(" ".join(word.text for word in own)).split()

    def is_named(column: Column) -> bool:
        words = plain_words(" ".join(word.text for word in column.meaning.words)).split()
        initials = "".join(word[0] for word in words)
        return all(any(word.startswith(name) for word in (*words, initials)) for name in names)

    return [column for column in columns if names and is_named(column)]


def flagged_rows(sheet: Sheet, column: Column) -> NDArray[np.bool_]:
    texts = {cell: text_of(cell) for cell in dict.fromkeys(column.cells)}
    name = sheet.name_of(column)
    if len(texts) == 1 and f"{name}=".lower() in (sheet.options.where or "").lower():
        return np.zeros(len(column.cells), dtype=bool)  # the user has said that these rows are the good ones
    codes = set(texts.values())
    usable = {cell: _is_usable(sheet, column, text, codes) for cell, text in texts.items()}
    unknown = [texts[cell] for cell in texts if usable[cell] is None]
    if len(unknown) == 1 and not unknown[0].isdigit() and len(column.cells) > 9:
        stray = next(cell for cell in texts if usable[cell] is None)
        if column.cells.count(stray) == 1 and "quality" in column.meaning.all("role"):  # one bad row
            usable[stray], unknown = False, []
    if unknown and ("quality" in column.meaning.all("role") or len(column.heading) == 1):
        message = f'The quality column "{column.heading}" has {quoted(unknown)}, which may mean good or bad.'
        if len(texts) > 1:
            choices = quoted(f"{name}={text}" for text in texts.values())
            remedy = f'Use --where to keep the good rows, with one of {choices}, or give --ignore "{name}".'
            raise UnreadableError(f"{message} {remedy}", "where")
        sheet.warn("words_not_understood", f"{message} Every row has this value, so all rows are used.")
    return np.array([usable[cell] is False for cell in column.cells], dtype=bool)


def unusual_rows(sheet: Sheet, column: Column) -> NDArray[np.bool_]:
    """Those that NOAA flags only for their rate of change (R), or for passing an expected limit (L, T, X or N)."""
    raised = {cell: bool(_noaa_flags(sheet, column, text_of(cell))) for cell in dict.fromkeys(column.cells)}
    return np.array([raised[cell] for cell in column.cells], dtype=bool)


def _noaa_flags(sheet: Sheet, column: Column, text: str) -> set[str] | None:
    """The letters of those that are raised, with ? where their order is not known. None if they are not NOAA's."""
    if _NOAA_FLAGS.fullmatch(text):
        flags = text.split(",")
        letters = _NOAA_ORDERS.get((sheet.kind, len(flags)), ("O???" if sheet.kind == WATER_LEVEL else "????"))
        return {letter for letter, flag in zip(letters, flags, strict=False) if flag.strip("0")} - {"O"}
    is_its_letter = _NOAA_FLAG.fullmatch(column.heading) and not sheet.titles.legend
    return ({column.heading.upper()} if text[0] == "1" else set()) if is_its_letter and _BIT.fullmatch(text) else None


def _is_bad(text: str) -> bool:
    words = plain_words(text)
    return bool(_BAD.search(words)) and not _DENIED.search(words)


def _is_usable(sheet: Sheet, column: Column, text: str, codes: set[str]) -> bool | None:
    """None where that cannot be told."""
    if (raised := _noaa_flags(sheet, column, text)) is not None:
        return not raised & {"F", "?"}
    words = plain_words(sheet.titles.legend.get(text.lower(), text))
    is_a_flag = bool(_NOAA_FLAG.fullmatch(column.heading.upper()) or re.fullmatch("(?i)(data.)?flags?", column.heading))
    # Under "Flag", a 1 alone may be the IOC's code for good.
    is_raised_when_bad = is_a_flag and (len(column.heading) == 1 or not text.isdigit())
    true = column.meaning.first("true") or ("bad" if is_raised_when_bad else None)
    if true and words in (*_YES, *_NO):
        return (words in _YES) == (true == "good")
    if words == "low":  # under "Status" it may be the water that is low
        return not re.search("(?i)qual|confid", column.heading)
    if _is_bad(words) or words in ("b", "x", "99") or text in ("?", "*"):
        return False
    if _GOOD.fullmatch(words) or _DENIED.search(words) or words in _NOTHING_TO_REPORT:
        return True
    if words in ("1", "2") and "0" in codes and not codes & {"3", "4", "9"}:
        return False if is_a_flag else None  # 0 is good on some scales, and untested or bad on others
    return None if text.startswith("-") else _SCALE.get(words)
