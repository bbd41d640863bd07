"""A watched folder. Its files are read once each, oldest first, and are never moved or changed."""

import fnmatch
import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from service.desk.desk import Desk
from service.errors import RefusedError, UnavailableError
from service.feeds.http import OutsideError
from service.feeds.lease import Lease
from service.feeds.sources.source import OUR_FAULT, FeedBatch, FeedSource
from service.formats.text import read_file
from service.schemas.port.feeds import Feed
from service.store.feeds import files_taken, note_files
from ship_models.findings import InvalidInputError

SETTLING_S = 2.0
"""A file is read only if it has stayed the same this long."""
_UNFINISHED = (".*", "~*", "*~", "*.tmp", "*.temp", "*.part", "*.partial", "*.filepart", "*.crdownload", "thumbs.db")


class _File(NamedTuple):
    written_s: float
    name: str
    size: int
    touched_ns: int
    """It changes with the file's rights too, so a file that could not be opened is then tried again."""

    @property
    def stamp(self) -> str:
        return hashlib.sha256(ascii((self.written_s, self.name, self.size)).encode()).hexdigest()[:32]


class Folder(FeedSource):
    def __init__(self, feed: Feed, desk: Desk) -> None:
        super().__init__(feed, desk)
        self._refused: dict[_File, str] = {}

    def retry_s(self) -> float:
        """No back-off: listing a folder is cheap, and a good file must not wait because of a bad one."""
        return self.feed.every_s

    def fetch(self, shift: Lease) -> FeedBatch | None:
        files, taken = self._listing(), files_taken(self.desk.database, self.feed.id)
        # An empty folder may be a share that is not mounted, whose files will be back.
        if files and (gone := taken - {file.stamp for file in files}):
            note_files(self.desk.database, self.feed.id, gone=gone)
        self._refused = {file: cause for file, cause in self._refused.items() if file in files}
        hauls = []
        if fresh := {file for file in files if file.stamp not in taken and file not in self._refused}:
            shift.rest(SETTLING_S)
            hauls = [haul for file in sorted(fresh & self._listing()) if shift.is_on() and (haul := self._take(file))]
        best = max(hauls, default=None)
        if best and best.newest_s >= (self.progress.newest_s or 0):
            self.progress = self.progress._replace(newest_s=int(best.newest_s), stale_s=int(best.stale_s))
        if self._refused:
            last, others = max(self._refused), len(self._refused) - 1
            more = f" {others} more files are refused." if others else ""
            raise OutsideError(f"{last.name}: {self._refused[last]}{more} Fix or remove the file.")
        return best if best and int(best.newest_s) == self.progress.newest_s else None

    def _take(self, file: _File) -> FeedBatch | None:
        try:
            data = read_file(Path(self.feed.path, file.name))
            if len(data) != file.size:  # it is being written again, and the next look will find it
                return None
            haul = self.upload(data, file.written_s)
        except UnavailableError:
            raise
        except (RefusedError, InvalidInputError) as error:
            self._refused[file] = str(error)
            return None
        except Exception:
            self._refused[file] = OUR_FAULT
            raise
        note_files(self.desk.database, self.feed.id, taken=[file.stamp])
        return haul

    def _listing(self) -> set[_File]:
        files = set()
        try:
            for entry in list(os.scandir(self.feed.path)):
                with suppress(FileNotFoundError):  # removed meanwhile
                    if self._is_wanted(entry.name.lower()) and entry.is_file():
                        status = entry.stat()
                        files.add(_File(status.st_mtime, entry.name, status.st_size, status.st_ctime_ns))
        except OSError as error:
            raise OutsideError(f"The folder cannot be read: {error.strerror}.") from None
        return files

    def _is_wanted(self, name: str) -> bool:
        is_unfinished = any(fnmatch.fnmatchcase(name, pattern) for pattern in _UNFINISHED)
        return fnmatch.fnmatchcase(name, self.feed.pattern.lower()) and not is_unfinished
