"""Curves along one parameter, and maps over two."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatterSciNotation

from .errors import InputError
from .names import Selection
from .other_channels import QUANTITIES
from .results import Array, Results
from .series import (UNCERTAIN_TOTAL, WITHOUT_WIDTH, Series, channel_series, chosen_points, leading_channels,
                     total_series, varying_parameters)

_LABELS = {"width": "width [GeV]", "lo": "LO width [GeV]", "nlo": "NLO width [GeV]", "nlo_squared": "nlo_squared [GeV]",
           "correction": "(NLO − LO) / LO [%]", "branching_ratio": "branching ratio", "rel_error": "relative error",
           "mass": "mass [GeV]", "tree_mass": "tree-level mass [GeV]", "omitted_width": "bound on omitted widths [GeV]"}
_LOGARITHMIC = ("width", "lo", "nlo", "nlo_squared", "rel_error", "omitted_width")
_MARKERS = {"unstable": "x", "failed_point": "|", "negative": "v", "coulomb": "s", "internal_threshold": "D",
            "large_correction": "^", "large_mass_shift": "p", "hadronic": "h", UNCERTAIN_TOTAL: "2"}
#: More dots than this would make a PDF or SVG too large to open.
_MOST_VECTOR_POINTS = 5000


@dataclass(frozen=True)
class _Axis:
    label: str
    values: Array
    scale: str


def _plain(text: str) -> str:
    """A user's name as text, which Matplotlib would take for a formula between dollar signs."""
    return text.replace("$", r"\$").replace("->", "→")


def _axis(results: Results, name: str, mask: Array, scale: str | None, label: str | None) -> _Axis:
    values = results.parameter(name)[mask]
    steps = np.unique(values[np.isfinite(values)])
    if not len(steps):
        raise InputError(f"{name} has no finite value")
    if scale == "log" and steps[0] <= 0:
        raise InputError(f"{name} goes down to {steps[0]:g}, so its axis cannot be logarithmic")
    # Values that are even in the logarithm crowd at the lower end.
    is_crowded = steps[0] > 0 and steps[-1] >= 100 * steps[0] and np.median(steps) < steps[-1] / 5
    return _Axis(label or _plain(name), values, scale or ("log" if is_crowded else "linear"))


def _value_scale(quantity: str, series: Sequence[Series], scale: str | None) -> str:
    wanted = scale or ("log" if quantity in _LOGARITHMIC else "linear")
    return wanted if any((one.values > 0).any() for one in series) else "linear"


def _shown(values: Array, quantity: str, scale: str) -> Array:
    """In the unit of the axis; NaN where the axis has no place for them."""
    has_place = np.isfinite(values) & ((values > 0) | (scale != "log"))
    return np.where(has_place, values * (100 if quantity == "correction" else 1), np.nan)


def _problems(series: Series) -> dict[str, Array]:
    """The mask of each status that the reader of a plot should know of."""
    return {status: series.status == status for status in series.status.unique()
            if status != "ok" and status not in WITHOUT_WIDTH}


def _mark(axes: Axes, x: Array, y: Array, status: str, **style: Any) -> None:
    axes.plot(x, y, linestyle="none", marker=_MARKERS.get(status, "o"), markerfacecolor="none", label=f"_{status}",
              rasterized=len(x) > _MOST_VECTOR_POINTS, **style)


def _status_legend(series: Sequence[Series]) -> list[Line2D]:
    return [Line2D([], [], linestyle="none", marker=_MARKERS.get(status, "o"), color="black", markerfacecolor="none",
                   label=status.replace("_", " "))
            for status in sorted({status for one in series for status in _problems(one)})]


def _draw_curves(axes: Axes, x: _Axis, series: Sequence[Series], quantity: str, scale: str, joined: bool) -> None:
    order = np.argsort(x.values)
    for i, one in enumerate(series):
        values = _shown(one.values, quantity, scale)
        style = {"color": f"C{i % 10}", "alpha": 0.6 ** (i // 10), "rasterized": len(values) > _MOST_VECTOR_POINTS}
        # A line does not show a value without a neighbour, so that gets a dot.
        padded = np.pad(np.isnan(values[order]), 1, constant_values=True)
        dots = (padded[:-2] & padded[2:]).tolist() if joined else None
        axes.plot(x.values[order], values[order], linestyle="-" if joined else "none", marker=".", markevery=dots,
                  markersize=4, label=_plain(one.label), **style)
        if one.lo is not None and joined:
            axes.plot(x.values[order], _shown(one.lo, quantity, scale)[order], "--", linewidth=1, label="_lo", **style)
        for status, mask in _problems(one).items():
            colour = "black" if status == "failed_point" else style["color"]
            # An uncertain total concerns all curves of a parent over long stretches, so its markers keep off them.
            placed = mask & ~np.isnan(values) & (status != UNCERTAIN_TOTAL)
            unplaced = mask & ~placed
            _mark(axes, x.values[placed], values[placed], status, color=colour)
            _mark(axes, x.values[unplaced], np.full(unplaced.sum(), 0.02), status, color=colour,
                  transform=axes.get_xaxis_transform())
    axes.set(xlabel=x.label, ylabel=_LABELS.get(quantity, quantity), xscale=x.scale, yscale=scale)
    finite = x.values[np.isfinite(x.values)]
    axes.update_datalim([(finite.min(), 1), (finite.max(), 1)], updatey=False)
    axes.autoscale_view()
    if scale == "log":
        # By default, an axis of little more than a decade may be left with a single number.
        axes.yaxis.set_minor_formatter(LogFormatterSciNotation(minor_thresholds=(2, 0.4)))
    axes.grid(alpha=0.3)


def _cell_edges(steps: Array, scale: str) -> Array:
    even = np.log(steps) if scale == "log" else steps
    middles = (even[1:] + even[:-1]) / 2
    edges = np.concatenate([[2 * even[0] - middles[0]], middles, [2 * even[-1] - middles[-1]]])
    result: Array = np.exp(edges) if scale == "log" else edges
    return result


def _draw_map(axes: Axes, x: _Axis, y: _Axis, series: Series, quantity: str, scale: str) -> None:
    values = _shown(series.values, quantity, scale)
    is_signed = (values < 0).any() and (values > 0).any()
    norm = LogNorm() if scale == "log" else CenteredNorm() if is_signed else Normalize()
    style = {"norm": norm, "cmap": "coolwarm" if is_signed else "viridis", "rasterized": True}
    (xs, column), (ys, row) = (np.unique(axis.values, return_inverse=True) for axis in (x, y))
    if len(xs) * len(ys) == len(values) and min(len(xs), len(ys)) > 1 and np.isfinite([*xs, *ys]).all():
        cells = np.full((len(ys), len(xs)), np.nan)
        cells[row, column] = values
        colours = axes.pcolormesh(_cell_edges(xs, x.scale), _cell_edges(ys, y.scale), cells, **style)
    else:
        colours = axes.scatter(x.values, y.values, c=values, s=np.clip(2e4 / len(values), 1, 36), linewidths=0, **style)
    for status, mask in _problems(series).items():
        colour = {"failed_point": "black", UNCERTAIN_TOTAL: "grey"}.get(status, "red")
        size = np.clip(150 / np.sqrt(len(values)), 1, 6) * (0.5 if status == UNCERTAIN_TOTAL else 1)
        _mark(axes, x.values[mask], y.values[mask], status, color=colour, markersize=size)
    axes.set(xlabel=x.label, ylabel=y.label, xscale=x.scale, yscale=y.scale, title=_plain(series.label))
    axes.figure.colorbar(colours, ax=axes, label=_LABELS.get(quantity, quantity))


def _curves(x: _Axis, panels: Mapping[str, Sequence[Series]], scale: str | None, joined: bool) -> Figure:
    figure = Figure(figsize=(4.2 * len(panels) + 2.2, 3.8), layout="constrained")
    row = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (quantity, series) in zip(row, panels.items()):
        _draw_curves(axes, x, series, quantity, _value_scale(quantity, series, scale), joined)
    handles = row[0].get_legend_handles_labels()[0]
    if "width" in panels and joined:
        handles += [Line2D([], [], color="black", label="NLO"),
                    Line2D([], [], color="black", linestyle="--", linewidth=1, label="LO")]
    handles += _status_legend([one for series in panels.values() for one in series])
    figure.set_figheight(max(3.8, 0.25 * len(handles)))
    row[-1].legend(handles=handles, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    return figure


def _maps(x: _Axis, y: _Axis, panels: Mapping[str, Sequence[Series]], scale: str | None) -> Figure:
    maps = [(quantity, one) for quantity, series in panels.items() for one in series]
    columns = min(len(maps) // len(panels), 3) if len(maps) > 3 else len(maps)
    rows = -(-len(maps) // columns)
    figure = Figure(figsize=(4.8 * columns, 3.9 * rows), layout="constrained")
    for place, (quantity, one) in enumerate(maps, start=1):
        axes = figure.add_subplot(rows, columns, place)
        _draw_map(axes, x, y, one, quantity, _value_scale(quantity, [one], scale))
        if handles := _status_legend([one]):
            axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncol=3, frameon=False,
                        fontsize="small")
    return figure


def plot(results: Results, *selections: Selection, quantities: Sequence[str] = ("width",), x: str | None = None,
         y: str | None = None, where: Mapping[str, float] | None = None, total: bool = False, top: int = 6,
         xscale: str | None = None, yscale: str | None = None, scale: str | None = None,
         xlabel: str | None = None, ylabel: str | None = None) -> Figure:
    """A panel of curves along `x` for each quantity, or with `y` a map for each quantity and channel.

    The arguments are those of `decayscan-plot`. `scale` is that of the quantities, also in a map.
    """
    if not selections or not quantities or top < 1:
        raise InputError("a plot needs a particle or channel, a quantity, and a positive number of channels")
    mask = chosen_points(results, where or {})
    varying = varying_parameters(results, mask)
    x = x or next((name for name in varying if name != y), None)
    if x is None:
        raise InputError("no parameter varies that could be the horizontal axis")
    horizontal = _axis(results, x, mask, xscale, xlabel)
    if total:
        panels = {name: [total_series(results, one, name, mask) for one in selections] for name in quantities}
    else:
        keys = leading_channels(results, selections, mask, top, two_body_only=set(quantities).isdisjoint(QUANTITIES))
        panels = {name: [channel_series(results, key, name, mask) for key in keys] for name in quantities}
    if y is None:
        # Points make a curve only if nothing varies apart from x and what follows from it.
        joined = len(np.unique(horizontal.values)) == mask.sum() and (results.method == "grid" or varying == [x])
        figure = _curves(horizontal, panels, scale or yscale, joined)
        if ylabel:
            figure.axes[0].set_ylabel(ylabel)
        return figure
    vertical = _axis(results, y, mask, yscale, ylabel)
    places = np.stack([horizontal.values, vertical.values], axis=1)
    if results.method == "grid" and len(np.unique(places, axis=0)) < len(places):
        others = ", ".join(name for name in varying if name not in (x, y))
        raise InputError(f"points with the same {x} and {y} would hide each other; fix one of these: {others}")
    return _maps(horizontal, vertical, panels, scale)
