"""Zip archives, which both xlsx and RTZP files are, and gzip."""

import gzip
import io
import zipfile
import zlib

from service.errors import TooLargeError, UnreadableError

LARGEST_EXPANSION_BYTES = 64 * 2**20
MOST_MEMBERS = 1000


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def members(data: bytes) -> dict[str, bytes]:
    """Every member, expanded. One that is larger than it declares fails its checksum, so the limit holds."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            if len(entries) > MOST_MEMBERS or sum(entry.file_size for entry in entries) > LARGEST_EXPANSION_BYTES:
                limit = f"{LARGEST_EXPANSION_BYTES // 2**20} MiB in {MOST_MEMBERS} files"
                raise TooLargeError(f"When unpacked, the archive is larger than the limit of {limit}.")
            if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
                raise UnreadableError("The archive uses an unusual compression. Save it again as an ordinary zip.")
            return {entry.filename: _expanded(archive, entry) for entry in entries}
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError, OSError) as error:
        raise UnreadableError(f"The archive is damaged, cut short or encrypted: {error}.") from None


def _expanded(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)


def gunzipped(data: bytes, largest_bytes: int = LARGEST_EXPANSION_BYTES) -> bytes:
    """The data as it is, unless it is gzip."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            expanded = file.read(largest_bytes + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise UnreadableError(f"The gzip file is damaged or cut short: {error}.") from None
    if len(expanded) > largest_bytes:
        raise TooLargeError(f"When unpacked, the gzip file is larger than the limit of {largest_bytes // 2**20} MiB.")
    return expanded
