"""From bytes to text, however the file was saved."""

import codecs
import re
from pathlib import Path

from service.errors import TooLargeError, UnreadableError

LARGEST_FILE_BYTES = 16 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Ś Ź ś ź Ł ł Ą ą Ż ż in Windows-1250 are Œ, œ, £, ³, ¥, ¹, ¯, ¿ or nothing in Windows-1252: rare next to a letter.
_POLISH_LETTER = re.compile(rb"[\x8c\x8f\x9c\x9f\xa3\xb3\xa5\xb9\xaf\xbf][A-Za-z]|[A-Za-z]{2}[\x9c\x9f\xb3\xb9\xbf]")


def read_file(path: Path, largest_bytes: int = LARGEST_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(largest_bytes + 1)
    except OSError as error:
        raise UnreadableError(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > largest_bytes:
        raise TooLargeError(f"{path} is larger than the limit of {largest_bytes // 2**20} MiB.")
    return data


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that a byte-order mark, or the zeros in plain letters, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def guessed_encoding(data: bytes) -> str | None:
    """The Windows code page to read it in; None for Unicode, even with a stray byte."""
    if marked_encoding(data):
        return None
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    if broken <= len(text) - len(text.encode("ascii", errors="ignore")) - broken:
        return None
    return "cp1250" if _POLISH_LETTER.search(data) else "cp1252"


def is_unicode(data: bytes) -> bool:
    """If not, `decoded` has to guess at some letters."""
    return bool(marked_encoding(data)) or data.decode(errors="ignore").encode() == data


def decoded(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends. What is not Unicode is a Windows code page, which can change a name but no number."""
    encoding = marked_encoding(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise UnreadableError(f"{encoding} is not a known text encoding.") from None
    except ValueError as error:
        if encoding:
            raise UnreadableError(f"The file is not valid {encoding} text: {error}.") from None
        text = data.decode(guessed_encoding(data) or "utf-8", errors="replace")
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise UnreadableError("The file is not text.")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
