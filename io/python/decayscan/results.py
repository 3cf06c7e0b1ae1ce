"""A results file as DataFrames."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from . import first_version
from .codes import Array as Array
from .codes import flag_lists, marked, meanings, text, texts
from .errors import InputError, unknown
from .names import Key, Names, Particle, Selection, split
from .other_channels import QUANTITIES, OtherChannels

FORMAT = "decayscan results"
FORMAT_VERSION = 2


def _correction(lo: Array, nlo: Array) -> Array:
    result: Array = np.divide(nlo - lo, lo, out=np.full(len(lo), np.nan), where=lo > 0)
    return result


def _joined(parts: Sequence[Any]) -> Any:
    """Pieces of one column, of numbers or of words."""
    if not isinstance(parts[0], pd.Categorical):
        return np.concatenate(parts)
    return union_categoricals([part.rename_categories(part.categories.astype(object)) for part in parts])


def _open(path: Path) -> h5py.File:
    if not path.exists() and Path(f"{path}.journal").exists():
        raise InputError(f"{path}: the scan is not finished; `decayscan show` says how far it has come")
    try:
        file = h5py.File(path, "r")
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else "not an HDF5 file, or one that is cut short"
        raise InputError(f"{path}: {cause}") from error
    version = file.attrs.get("format_version", 0)
    if text(file.attrs.get("format")) != FORMAT:
        cause = "not a results file of decayscan"
    elif version > FORMAT_VERSION:
        cause = f"its format version is {version}, and this package reads up to {FORMAT_VERSION}"
    else:
        return file
    file.close()
    raise InputError(f"{path}: {cause}")


class Results:
    """An open results file. Each method reads only the rows that it is asked for. Masses and widths are in GeV.

    A parameter whose name another column has, such as `mass`, is in the column `parameters/mass`.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        #: For what the methods do not give, such as the card or the digits of quad.
        self.file = _open(self.path)
        try:
            particles, channels = self.file["particles"], self.file["channels"]
            self.model = text(self.file["scan"].attrs["model"])
            self.method = text(self.file["scan"].attrs["method"])
            #: The keys of the card, in its order.
            self.parameters = texts(self.file["scan/parameters"][:])
            #: The options that were the same at all points, defaults included.
            self.options = self._options()
            self._is_first_version = first_version.is_first(text(self.file.attrs["program_version"]))
            marks = self.file["scan/fingerprint"]
            scanned_by = dict(zip(texts(marks["what"][:]), texts(marks["value"][:])))["program version"]
            self._codes: list[int] = particles["pdg"][:].tolist()
            self._others = OtherChannels(self.file)
            codes, names, antinames = self._others.particles
            self.names = Names(self._codes + codes, texts(particles["name"][:]) + names,
                               texts(particles["antiname"][:]) + antinames)
            parents, firsts, seconds = (channels[name][:].tolist() for name in ("parent", "daughter1", "daughter2"))
            self._keys: list[Key] = list(zip(parents, firsts, seconds))
            self._channel_names = texts(channels["name"][:])
            #: Of every final state: the two-body channels, then the others.
            self._all_keys = self._keys + self._others.keys
        except (KeyError, OSError) as error:
            self.close()
            raise InputError(f"{path}: the file is damaged: {error}") from error
        if self._is_first_version and not first_version.is_first(scanned_by):
            self.close()
            raise InputError(f"{path}: version 0.1 has rerun or merged this scan of version {scanned_by}, "
                             "which spoils it; merge its parts or run it again")

    def close(self) -> None:
        self.file.close()

    def __enter__(self) -> Results:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self.file["points/index"])

    @property
    def quantities(self) -> list[str]:
        """The numbers that `widths` has for a channel at a point, with any that an option of the scan has added."""
        stored = [name for name in self._tables("channels") if "flag_values" not in self.file["channels"][name].attrs]
        first = ["lo", "nlo", "correction", "nlo_squared", "branching_ratio", "rel_error", "width"]
        return first + [name for name in stored if name not in first]

    def parameter(self, name: str) -> Array:
        """Its value at each point."""
        if name not in self.parameters:
            raise unknown("parameter", name, self.parameters)
        values: Array = self.file["parameters"][name][:]
        return values

    def points(self) -> pd.DataFrame:
        """A row for each point: its parameters, whether and why it failed, and how many of its widths are unstable."""
        group = self.file["points"]
        status = meanings(group["status"], group["status"][:])
        columns = {"status": status, "failed": status != "ok", "reason": texts(group["reason"][:]),
                   "unstable": group["unstable"][:].astype(np.int64)}
        if "file" in group:
            columns["file"] = texts(group["file"][:])
        return self._frame(columns, 1, None)

    def channels(self, *selections: Selection) -> pd.DataFrame:
        """The codes and names of the two-body channels that match any selection; of all without one."""
        rows = self._rows(selections)
        table = pd.DataFrame([self._keys[row] for row in rows], columns=["parent", "daughter1", "daughter2"])
        return table.assign(channel=[self._channel_names[row] for row in rows])

    def widths(self, *selections: Selection, quantities: Iterable[str] | None = None,
               parameters: Iterable[str] | None = None) -> pd.DataFrame:
        """A row for each selected two-body channel at each point, also where it is closed or the point failed.

        `quantities` and `parameters` choose among those columns, which saves memory in a large scan.
        """
        rows = self._rows(selections)
        each = np.repeat(np.arange(len(rows)), len(self))
        keys = np.array([self._keys[row] for row in rows], dtype=np.int64).reshape(-1, 3)
        columns = {name: keys[each, i] for i, name in enumerate(("parent", "daughter1", "daughter2"))}
        columns["channel"] = self._labels([self._channel_names[row] for row in rows])
        known = self.quantities
        for name in known if quantities is None else quantities:
            if name not in known:
                raise unknown("quantity", name, known)
            columns[name] = self._quantity(name, rows)
        columns |= {name: self._words(f"channels/{name}", rows) for name in ("precision", "status")}
        columns["flags"] = self._channel_flags(rows, columns["status"])
        columns["unstable"] = columns["status"] == "unstable"
        columns["failed"] = columns["status"] == "failed_point"
        return self._frame(columns, len(rows), parameters)

    def final_states(self, *selections: Selection) -> pd.DataFrame:
        """The codes and names of the final states, of any number of bodies, that match; of all without a selection."""
        rows = self._final_state_rows(selections)
        names = self._channel_names + self._others.labels
        return pd.DataFrame({"parent": np.array([self._all_keys[row][0] for row in rows], dtype=np.int64),
                             "daughters": [" ".join(map(str, self._all_keys[row][1:])) for row in rows],
                             "channel": [names[row] for row in rows],
                             "two_body": np.array(rows, dtype=np.int64) < len(self._keys)})

    def decays(self, *selections: Selection, quantities: Iterable[str] | None = None,
               parameters: Iterable[str] | None = None, zeros: bool = True) -> pd.DataFrame:
        """The complete table: a row for each selected final state, of any number of bodies, at each point.

        Without `zeros` there is no row where a final state is closed or absent, or the point failed. That, `quantities`
        and `parameters` save memory in a large scan.
        """
        wanted = list(QUANTITIES if quantities is None else dict.fromkeys(quantities))
        for name in wanted:
            if name not in QUANTITIES:
                raise unknown("quantity of every final state", name, QUANTITIES)
        rows = self._final_state_rows(selections)
        two_body = [row for row in rows if row < len(self._keys)]
        parts = [self._two_body_columns(two_body, wanted, zeros)]
        if others := [row - len(self._keys) for row in rows[len(two_body):]]:
            parts.append(self._others.columns(others, wanted, zeros))
            parts[1]["place"] += len(two_body)
        found = {name: _joined([part[name] for part in parts]) for name in parts[0]}
        place, column = found.pop("place"), found.pop("column")
        states = self.final_states(*selections)
        columns = {"parent": states["parent"].to_numpy()[place]}
        columns |= {name: pd.Categorical(states[name]).take(place) for name in ("daughters", "channel")}
        columns |= found | {"unstable": found["status"] == "unstable", "failed": found["status"] == "failed_point"}
        return self._frame_at(column, columns, parameters)

    def particles(self, *particles: Particle, parameters: Iterable[str] | None = None) -> pd.DataFrame:
        """A row for each of these particles, or for all, at each point: its masses and its total widths.

        `unstable` says that one of its stored widths is, and `flags` what is the matter with the total `width`.
        """
        given = [self.names.code(particle) for particle in particles] or self._codes
        codes = list(dict.fromkeys(code if code in self._codes else -code for code in given))
        if outside := [code for code in codes if code not in self._codes]:
            raise InputError(f"{self.names.name(abs(outside[0]))} is only a daughter, and no particle of the model")
        rows = [self._codes.index(code) for code in codes]
        columns = {"pdg": np.repeat(codes, len(self)), "particle": self._labels(list(map(self.names.name, codes)))}
        columns |= {name: self._read(f"particles/{name}", rows) for name in self._tables("particles")}
        columns.setdefault("omitted_width", np.full(len(rows) * len(self), np.nan))
        columns["correction"] = _correction(columns["lo_width"], np.concatenate(list(map(self._two_body_width, codes))))
        columns["unstable"] = np.concatenate([self._has_unstable_width(code) for code in codes])
        columns["failed"] = np.tile(self.file["points/status"][:] != 0, len(rows))
        columns["flags"] = marked(self._total_flags(rows), {"failed_point": columns["failed"]})
        return self._frame(columns, len(rows), parameters)

    def _options(self) -> dict[str, float]:
        if "options" not in self.file["scan"]:
            return {"defaults": first_version.DEFAULTS}
        group = self.file["scan/options"]
        return dict(zip(texts(group["name"][:]), group["value"][:].tolist()))

    def _quantity(self, name: str, rows: Sequence[int]) -> Array:
        if name == "correction":
            return _correction(self._read("channels/lo", rows), self._read("channels/nlo", rows))
        if name == "width" and self._is_first_version:
            lo, nlo, nlo_squared = (self._quantity(part, rows) for part in ("lo", "nlo", "nlo_squared"))
            return first_version.width(lo, nlo, nlo_squared, self._words("channels/status", rows) == "mixing_artefact")
        return self._read(f"channels/{name}", rows)

    def _two_body_columns(self, rows: Sequence[int], quantities: Sequence[str], zeros: bool) -> dict[str, Any]:
        """In the form of `OtherChannels.columns`."""
        place, column = np.divmod(np.arange(len(rows) * len(self)), max(len(self), 1))
        columns: dict[str, Any] = {"place": place, "column": column}
        columns |= {name: self._quantity(name, rows) for name in quantities}
        columns |= {name: self._words(f"channels/{name}", rows) for name in ("precision", "status")}
        columns["flags"] = self._channel_flags(rows, columns["status"])
        is_kept = zeros | ~columns["status"].isin(["closed", "failed_point"])
        return {name: values[is_kept] for name, values in columns.items()}

    def _two_body_width(self, parent: int) -> Array:
        """The part of the total that `lo_width` belongs to."""
        total = self._read("particles/width", [self._codes.index(parent)])
        if all(key[0] != parent for key in self._others.keys):
            return total
        width: Array = 0 * total
        for row, key in enumerate(self._keys):
            if key[0] == parent:
                width += self._quantity("width", [row])
        return width

    def _words(self, path: str, rows: Sequence[int]) -> pd.Categorical:
        return meanings(self.file[path], self._read(path, rows))

    def _channel_flags(self, rows: Sequence[int], status: pd.Categorical) -> pd.Categorical:
        if self._is_first_version:
            return status.copy()
        flags = flag_lists(self.file["channels/flags"], self._read("channels/flags", rows))
        return marked(flags, {word: status == word for word in ("closed", "failed_point")})

    def _total_flags(self, rows: Sequence[int]) -> pd.Categorical:
        if self._is_first_version:
            return self._labels(["ok"] * len(rows))
        return flag_lists(self.file["particles/flags"], self._read("particles/flags", rows))

    def _tables(self, group: str) -> list[str]:
        """The datasets, other than flags, with a row for each channel or particle and a column for each point."""
        return [name for name, item in self.file[group].items()
                if getattr(item, "ndim", 0) == 2 and name != "flags" and not re.search(r"_remainder\d+$", name)]

    def _rows(self, selections: Sequence[Selection]) -> list[int]:
        if not selections:
            return list(range(len(self._keys)))
        for selection in selections:
            codes = [abs(self.names.code(particle)) for particle in split(selection)]
            if len(codes) > 3 or not set(codes) <= set(self._codes):
                raise InputError(f"{selection!r} is not a parent with at most two daughters of the model; "
                                 "decays() has every final state")
        return list(dict.fromkeys(row for selection in selections for row in self._matches(selection, self._keys)))

    def _final_state_rows(self, selections: Sequence[Selection]) -> list[int]:
        """Places in `_all_keys`, ascending."""
        if not selections:
            return list(range(len(self._all_keys)))
        return sorted({row for selection in selections for row in self._matches(selection, self._all_keys)})

    def _matches(self, selection: Selection, keys: Sequence[Key]) -> list[int]:
        rows = self.names.rows(selection, keys)
        parent = self.names.code(split(selection)[0])
        if parent != keys[rows[0]][0] and "asymmetry" in self.file["channels"]:
            if np.nan_to_num(self._read("channels/asymmetry", [row for row in rows if row < len(self._keys)])).any():
                raise InputError(f"the file has no decay of {self.names.name(parent)}, and those of its antiparticle "
                                 "differ by a CP asymmetry")
        return rows

    def _read(self, path: str, rows: Sequence[int]) -> Array:
        """These rows of a table, one after the other."""
        dataset = self.file[path]
        values = np.empty((len(rows), len(self)), dtype=dataset.dtype)
        for place, row in enumerate(rows):
            values[place] = dataset[row]
        return values.ravel()

    def _labels(self, names: Sequence[str]) -> pd.Categorical:
        """Each name once for every point."""
        return pd.Categorical(names, categories=list(dict.fromkeys(names))).repeat(len(self))

    def _has_unstable_width(self, parent: int) -> Array:
        status = self.file["channels/status"]
        found = np.zeros(len(self), dtype=bool)
        for row, key in enumerate(self._keys):
            if key[0] == parent:
                found |= meanings(status, status[row]) == "unstable"
        found[self._others.unstable_columns(parent)] = True
        return found

    def _frame(self, columns: dict[str, Any], repeats: int, parameters: Iterable[str] | None) -> pd.DataFrame:
        """For columns that run through the points many times."""
        return self._frame_at(np.tile(np.arange(len(self)), repeats), columns, parameters)

    def _frame_at(self, places: Array, columns: dict[str, Any], parameters: Iterable[str] | None) -> pd.DataFrame:
        """Puts the number and the parameters of the points at these places in the file before the columns."""
        first = {"point": self.file["points/index"][:].astype(np.int64)[places]}
        for name in self.parameters if parameters is None else parameters:
            is_taken = name in columns or name == "point"
            first[f"parameters/{name}" if is_taken else name] = self.parameter(name)[places]
        return pd.DataFrame(first | columns)
