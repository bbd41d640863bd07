"""Formats that people bring in place of one that is read, so that a refusal can name them."""

import re

from service.errors import UnreadableError
from service.formats.documents import looks_like_json

JSON = "JSON"
_BY_FIRST_BYTES = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"%PDF": "a PDF",
    b"CDF\x01": "NetCDF",
    b"CDF\x02": "NetCDF",
    b"CDF\x05": "NetCDF",
    b"\x89HDF": "HDF5 or NetCDF",
    b"GRIB": "GRIB",
    b"BUFR": "BUFR",
    b"LASF": "a LAS point cloud",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"\x1f\x8b": "a gzip archive",
    b"PAR1": "Parquet",
    b"SQLite format": "an SQLite database",
    b"MATLAB": "a MATLAB file",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"II*\x00": "a TIFF image",
    b"{\\rtf": "an RTF document",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"BZh9": "a bzip2 archive",
}
_BY_FIRST_WORDS = {
    r"(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|table)\b": "a web page (HTML)",
    r"<(\?xml|!--|[a-z][\w:.-]+(>\s*<|\s+[\w:]+=))": "XML",
    r"(\\[^\\]*\\)?![a-z]{2}vd[mo],": "an AIS log",
    r"\[idt;": "Rijkswaterstaat's DIA format",
    r"ncols\s+\d+\s+nrows": "an ESRI ASCII grid",
    r"netcdf \S+ \{": "NetCDF as text (CDL)",
    r"begin:vcalendar": "a calendar (iCalendar)",
    r"\$[a-z]{5},": "an NMEA log",
    r"\{.*\}\s*\n\s*\{": "JSON Lines",
    r"(```\w*|//.*)\s+[\[{]": "JSON with a line of something else above it",
}


def format_of(data: bytes) -> str | None:
    """None for plain text, and for what is not known."""
    words = data[:1000].translate(None, b"\x00\xef\xbb\xbf\xff\xfe").decode("latin-1").lstrip().lower()
    names = [name for start, name in _BY_FIRST_BYTES.items() if data.startswith(start)]
    names += [name for pattern, name in _BY_FIRST_WORDS.items() if re.match(pattern, words)]
    return names[0] if names else JSON if looks_like_json(data, or_a_list=True) else None


def refuse_other_format(data: bytes, wanted: str, remedy: str) -> None:
    if name := format_of(data):
        raise UnreadableError(f"This file is {name}, which Keelroom cannot read as {wanted}. {remedy}")
