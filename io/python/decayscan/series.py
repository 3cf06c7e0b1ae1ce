"""What a plot shows: which points, which channels, and their values."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .errors import InputError
from .names import Key, Selection, split
from .results import Array, Results

#: The status of a sound width whose branching ratio is not sound.
UNCERTAIN_TOTAL = "uncertain_total"


@dataclass(frozen=True)
class Series:
    """One quantity of one channel, or of a parent's total, at the chosen points."""

    label: str
    #: NaN where there is none.
    values: Array
    #: The tree-level width that goes with the quantity `width`.
    lo: Array | None
    #: The channel's status at each point.
    status: pd.Categorical


def chosen_points(results: Results, where: Mapping[str, float]) -> Array:
    """A mask of the points with these values of parameters, to the six digits that a message prints."""
    mask = np.ones(len(results), dtype=bool)
    if not len(results):
        raise InputError("the file has no points")
    for name, value in where.items():
        values = results.parameter(name)
        distance = np.where(mask & np.isfinite(values), np.abs(values - value), np.inf)
        nearest = values[np.argmin(distance)]
        # A grid through zero may miss it by a rounding error.
        if not distance.min() <= 1e-5 * abs(value) + (value == 0) * 1e-15 * np.nanmax(np.abs(values)):
            raise InputError(f"no point has {name} = {value:g}; the nearest has {nearest:g}")
        mask &= values == nearest
    return mask


def varying_parameters(results: Results, mask: Array) -> list[str]:
    return [name for name in results.parameters if len(np.unique(results.parameter(name)[mask])) > 1]


def leading_channels(results: Results, selections: Sequence[Selection], mask: Array, top: int) -> list[Key]:
    """The `top` channels of each selection by mean branching ratio, without CP conjugates that would coincide."""
    def ratios(key: Key) -> Array:
        frame = results.widths(key, quantities=["branching_ratio"], parameters=[])
        values: Array = np.nan_to_num(frame["branching_ratio"].to_numpy()[mask])
        return values

    chosen: list[Key] = []
    for selection in selections:
        table = results.channels(selection)
        keys = list(zip(table["parent"], table["daughter1"], table["daughter2"]))
        leading: list[Key] = []
        # Rounding decides nothing between conjugates.
        for key in sorted(keys, key=lambda key: -float(f"{ratios(key).mean():.6e}")):
            twin = results.names.conjugate(key)
            if len(leading) < top and not (twin in leading and np.allclose(ratios(key), ratios(twin), atol=0)):
                leading.append(key)
        chosen += leading
    return list(dict.fromkeys(chosen))


def channel_series(results: Results, key: Key, quantity: str, mask: Array) -> Series:
    frame = results.widths(key, quantities=["lo", quantity], parameters=[])[mask]
    values = frame[quantity].to_numpy()
    if quantity not in ("width", "lo", "nlo", "nlo_squared", "branching_ratio"):
        values = np.where(frame["status"] == "closed", np.nan, values)
    lo = frame["lo"].to_numpy() if quantity == "width" else None
    status = frame["status"].array
    if quantity != "branching_ratio" and UNCERTAIN_TOTAL in status.categories:
        status = status.copy()
        status[status == UNCERTAIN_TOTAL] = "ok"
    return Series(frame["channel"].iloc[0], values, lo, status)


def total_series(results: Results, selection: Selection, quantity: str, mask: Array) -> Series:
    parent, *daughters = split(selection)
    if daughters:
        raise InputError(f"a total is of a parent alone, not of {selection!r}")
    columns = {"width": "width", "lo": "lo_width", "correction": "correction", "mass": "mass", "tree_mass": "tree_mass"}
    if quantity not in columns:
        raise InputError(f"a total has no {quantity!r}, but {', '.join(columns)}")
    frame = results.particles(parent, parameters=[])[mask]
    name, is_mass = frame["particle"].iloc[0], quantity.endswith("mass")
    if not is_mass and frame["width"].isna().all() and not frame["failed"].all():
        raise InputError(f"the scan did not compute the width of {name}")
    is_flagged = (frame["flags"] != "ok") & (quantity in ("width", "correction"))
    status = np.select([frame["failed"], frame["unstable"] & (not is_mass), is_flagged],
                       ["failed_point", "unstable", UNCERTAIN_TOTAL], "ok")
    lo = frame["lo_width"].to_numpy() if quantity == "width" else None
    return Series(name, frame[columns[quantity]].to_numpy(), lo, pd.Categorical(status))
