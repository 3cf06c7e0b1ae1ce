"""The group `other_channels` of a results file, which stores only the rows that a point has."""
from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

import h5py
import numpy as np

from .codes import FAILED_POINT, NO_ROW, Array, flag_lists, marked, meanings, texts
from .names import Key

#: The numbers that every final state has.
QUANTITIES = ("lo", "width", "branching_ratio", "rel_error")


class OtherChannels:
    """The final states with more than two bodies, a hadron or a gravitino. A file of format 1 has none."""

    def __init__(self, file: h5py.File) -> None:
        self._file = file
        self.keys: list[Key] = []
        self.labels: list[str] = []
        #: The codes, names and antiparticles' names of the daughters that the model lacks.
        self.particles: tuple[list[int], list[str], list[str]] = ([], [], [])
        if file.attrs["format_version"] < 2:
            return
        self._group = group = file["other_channels"]
        self.keys = [(parent, *filter(None, daughters))
                     for parent, daughters in zip(group["parent"][:].tolist(), group["daughters"][:].tolist())]
        self.labels = texts(group["name"][:])
        outside = group["particles"]
        self.particles = (outside["pdg"][:].tolist(), texts(outside["name"][:]), texts(outside["antiname"][:]))

    def entries(self, rows: Sequence[int], names: Iterable[str]) -> dict[str, Array]:
        """What is stored for these rows: `place` in `rows`, the point's `column`, and the named datasets."""
        place_of = np.full(len(self.keys), -1)
        place_of[list(rows)] = np.arange(len(rows))
        datasets = {name: self._group[name] for name in ("column", *names)}
        parts = {name: [np.empty(0, dataset.dtype)] for name, dataset in datasets.items()}
        places = [np.empty(0, place_of.dtype)]
        # Within a block, the entries of one parent's rows lie together.
        for _, of_parent in groupby(sorted(rows), key=lambda row: self.keys[row][0]):
            wanted = list(of_parent)
            first, end = wanted[0], wanted[-1] + 1
            for starts in self._group["start"][first:end + 1].astype(np.int64).T:
                place = np.repeat(place_of[first:end], np.diff(starts))
                if (is_wanted := place >= 0).any():
                    places.append(place[is_wanted])
                    for name, dataset in datasets.items():
                        parts[name].append(dataset[starts[0]:starts[-1]][is_wanted])
        found = {name: np.concatenate(values) for name, values in parts.items()}
        return found | {"place": np.concatenate(places), "column": found["column"].astype(np.int64)}

    def columns(self, rows: Sequence[int], quantities: Sequence[str], zeros: bool) -> dict[str, Array]:
        """As `entries`, in order and with words. With `zeros`, every row has an entry at every point."""
        found = self.entries(rows, [*quantities, "precision", "status", "flags"])
        if zeros:
            found = self._filled(found, len(rows))
        else:
            order = np.lexsort((found["column"], found["place"]))
            found = {name: values[order] for name, values in found.items()}
        found |= {name: meanings(self._group[name], found[name]) for name in ("precision", "status")}
        masks = {word: found["status"] == word for word in ("absent", "failed_point")}
        return found | {"flags": marked(flag_lists(self._group["flags"], found["flags"]), masks)}

    def unstable_columns(self, parent: int) -> Array:
        """Those of the points at which one of this parent's rows misses the tolerance."""
        rows = [row for row, key in enumerate(self.keys) if key[0] == parent]
        if not rows:
            return np.empty(0, dtype=np.int64)
        found = self.entries(rows, ["status"])
        columns: Array = found["column"][meanings(self._group["status"], found["status"]) == "unstable"]
        return columns

    def _filled(self, found: dict[str, Array], rows: int) -> dict[str, Array]:
        failed = self._file["points/status"][:] != 0
        filled = {}
        for name, values in found.items():
            table = np.full((rows, len(failed)), NO_ROW if name == "status" else 0, dtype=values.dtype)
            table[found["place"], found["column"]] = values
            table[:, failed] = FAILED_POINT if name == "status" else np.nan if name in QUANTITIES else 0
            filled[name] = table.ravel()
        place, column = np.divmod(np.arange(rows * len(failed)), max(len(failed), 1))
        return filled | {"place": place, "column": column}
