"""The texts and codes of a results file as words."""
from __future__ import annotations

from typing import Any

import h5py
import numpy as np
import numpy.typing as npt
import pandas as pd

Array = npt.NDArray[Any]

#: The codes that stand in place of a channel's status where a point has no width for it.
FAILED_POINT, NO_ROW = 254, 255


def text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def texts(values: Array) -> list[str]:
    return [text(value) for value in values.tolist()]


def meanings(dataset: h5py.Dataset, codes: Array) -> pd.Categorical:
    """The words for a dataset's codes, which its own attributes give."""
    place = np.full(256, -1, dtype=np.int16)
    values = dataset.attrs["flag_values"]
    place[values] = np.arange(len(values))
    return pd.Categorical.from_codes(place[codes], text(dataset.attrs["flag_meanings"]).split())


def flag_lists(dataset: h5py.Dataset, bits: Array) -> pd.Categorical:
    """The words for each value's bits, the gravest first and with commas between them; "ok" if there is none."""
    names = dict(zip(dataset.attrs["flag_masks"].tolist(), text(dataset.attrs["flag_meanings"]).split()))
    values, places = np.unique(bits, return_inverse=True)
    lists = [",".join(name for mask, name in names.items() if value & mask) or "ok" for value in values.tolist()]
    return pd.Categorical(lists).take(places)


def marked(flags: pd.Categorical, masks: dict[str, Array]) -> pd.Categorical:
    """With each word in place of the flags under its mask."""
    flags = flags.add_categories(list(masks))
    for word, mask in masks.items():
        flags[mask] = word
    return flags
