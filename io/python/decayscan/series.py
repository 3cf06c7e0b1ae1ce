"""What a plot shows: which points, which channels, and their values."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .errors import InputError, unknown
from .names import Key, Selection, split
from .results import Array, Results

#: The status of a sound width whose branching ratio is not sound.
UNCERTAIN_TOTAL = "uncertain_total"
#: The statuses of a final state that has no width at a point.
WITHOUT_WIDTH = ("closed", "absent")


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


def _ratios(results: Results, selection: Selection, mask: Array) -> Array:
    """The branching ratios of one final state at the chosen points."""
    frame = results.decays(selection, quantities=["branching_ratio"], parameters=[])
    values: Array = np.nan_to_num(frame["branching_ratio"].to_numpy()[mask])
    return values


def _ranked(results: Results, selection: Selection, mask: Array, two_body_only: bool) -> list[Key]:
    """The final states that match, by falling mean branching ratio."""
    states = results.final_states(selection)
    if two_body_only and states["two_body"].any():
        states = states[states["two_body"]]
    stored = results.decays(selection, quantities=["branching_ratio"], parameters=[], zeros=False)
    stored = stored[stored["point"].isin(results.file["points/index"][:][mask].astype(np.int64))]
    sums = stored.groupby("daughters", observed=False)["branching_ratio"].sum()
    # Rounding decides nothing between conjugates.
    ranked = sorted(zip(states["parent"], states["daughters"]), key=lambda state: -float(f"{sums[state[1]]:.6e}"))
    return [(parent, *map(int, daughters.split())) for parent, daughters in ranked]


def leading_channels(results: Results, selections: Sequence[Selection], mask: Array, top: int,
                     two_body_only: bool = False) -> list[Key]:
    """The `top` final states of each selection by mean branching ratio, without CP conjugates that would coincide."""
    chosen: list[Key] = []
    for selection in selections:
        leading: list[Key] = []
        for key in _ranked(results, selection, mask, two_body_only):
            twin = results.names.conjugate(key)
            if not (twin in leading and np.allclose(_ratios(results, key, mask), _ratios(results, twin, mask), atol=0)):
                leading.append(key)
            if len(leading) == top:
                break
        chosen += leading
    return list(dict.fromkeys(chosen))


def _channel_frame(results: Results, key: Key, quantity: str) -> pd.DataFrame:
    """With NaN for a quantity that only two-body channels have."""
    if results.final_states(key)["two_body"].iloc[0]:
        return results.widths(key, quantities=["lo", quantity], parameters=[])
    if quantity not in results.quantities:
        raise unknown("quantity", quantity, results.quantities)
    frame = results.decays(key, parameters=[])
    return frame if quantity in frame else frame.assign(**{quantity: np.nan})


def channel_series(results: Results, key: Key, quantity: str, mask: Array) -> Series:
    frame = _channel_frame(results, key, quantity)[mask]
    values = frame[quantity].to_numpy()
    if quantity not in ("width", "lo", "nlo", "nlo_squared", "branching_ratio"):
        values = np.where(frame["status"].isin(WITHOUT_WIDTH), np.nan, values)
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
    columns = {"width": "width", "lo": "lo_width", "correction": "correction", "mass": "mass", "tree_mass": "tree_mass",
               "omitted_width": "omitted_width"}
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
