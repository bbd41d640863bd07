"""Formats that people bring in place of a table, so that a refusal can name them."""

import re

from service.errors import UnreadableError

_BY_FIRST_BYTES = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"%PDF": "a PDF",
    b"CDF\x01": "NetCDF",
    b"CDF\x02": "NetCDF",
    b"CDF\x05": "NetCDF",
    b"\x89HDF": "HDF5 or NetCDF",
    b"GRIB": "GRIB",
    b"BUFR": "BUFR",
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
    r"(```\w*|//.*)\s+[\[{]": "JSON with a line of something else above it",
}


def refuse_other_format(data: bytes) -> None:
    words = data[:1000].translate(None, b"\x00\xef\xbb\xbf\xff\xfe").decode("latin-1").lstrip().lower()
    names = [name for start, name in _BY_FIRST_BYTES.items() if data.startswith(start)]
    names += [name for pattern, name in _BY_FIRST_WORDS.items() if re.match(pattern, words)]
    if names:
        raise UnreadableError(f"This is {names[0]}, which is not read as a table. Save it as xlsx or CSV.")
