"""The lattices that are kept between requests. A busy port needs one or two for each of its ships."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

from service.allowances.motion.lattice import ResponseLattice

MOST_BYTES = 192 * 2**20


class KeptLattices:
    """The least recently used go first. They are bounded by size, since a batch can fill a hundred times the rows."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Hashable, ResponseLattice] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], ResponseLattice]) -> ResponseLattice:
        with self._lock:
            if key not in self._kept:
                size = sum(each.nbytes for each in self._kept.values())
                while size > MOST_BYTES and self._kept:
                    size -= self._kept.popitem(last=False)[1].nbytes
                self._kept[key] = make()
            self._kept.move_to_end(key)
            return self._kept[key]

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()
