"""What S-102 and BAG share."""

import math
from typing import Any

import h5py
import numpy as np

from service.errors import UnreadableError
from service.formats.surveys.rasters import check_block


def attributes(group: h5py.Group) -> dict[str, Any]:
    """Some writers store each as an array of one."""
    return {
        name: value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
        for name, value in group.attrs.items()
    }


def text(value: object) -> str:
    """Writers store text as bytes or as strings."""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if value is None else str(value).strip("\x00 ")


def plane(dataset: h5py.Dataset) -> h5py.Dataset:
    if dataset.ndim != 2 or not dataset.size:
        raise UnreadableError(f"{dataset.name} is not a grid of rows and columns.")
    check_block(math.prod(dataset.chunks or (1,)) * dataset.dtype.itemsize)
    return dataset
