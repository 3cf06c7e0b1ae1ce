"""A results file as DataFrames."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt
import pandas as pd

from . import first_version
from .errors import InputError, unknown
from .names import Key, Names, Particle, Selection, split

FORMAT = "decayscan results"
FORMAT_VERSION = 1

Array = npt.NDArray[Any]


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _texts(values: Array) -> list[str]:
    return [_text(value) for value in values.tolist()]


def _meanings(dataset: h5py.Dataset, codes: Array) -> pd.Categorical:
    """The words for a dataset's codes, which its own attributes give."""
    place = np.full(256, -1, dtype=np.int16)
    values = dataset.attrs["flag_values"]
    place[values] = np.arange(len(values))
    return pd.Categorical.from_codes(place[codes], _text(dataset.attrs["flag_meanings"]).split())


def _flag_lists(dataset: h5py.Dataset, bits: Array) -> pd.Categorical:
    """The words for each value's bits, the gravest first and with commas between them; "ok" if there is none."""
    names = dict(zip(dataset.attrs["flag_masks"].tolist(), _text(dataset.attrs["flag_meanings"]).split()))
    values, places = np.unique(bits, return_inverse=True)
    lists = [",".join(name for mask, name in names.items() if value & mask) or "ok" for value in values.tolist()]
    return pd.Categorical(lists).take(places)


def _marked(flags: pd.Categorical, masks: dict[str, Array]) -> pd.Categorical:
    """With each word in place of the flags under its mask."""
    flags = flags.add_categories(list(masks))
    for word, mask in masks.items():
        flags[mask] = word
    return flags


def _correction(lo: Array, nlo: Array) -> Array:
    result: Array = np.divide(nlo - lo, lo, out=np.full(len(lo), np.nan), where=lo > 0)
    return result


def _open(path: Path) -> h5py.File:
    if not path.exists() and Path(f"{path}.journal").exists():
        raise InputError(f"{path}: the scan is not finished; `decayscan show` says how far it has come")
    try:
        file = h5py.File(path, "r")
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else "not an HDF5 file, or one that is cut short"
        raise InputError(f"{path}: {cause}") from error
    version = file.attrs.get("format_version", 0)
    if _text(file.attrs.get("format")) != FORMAT:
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
            self.model = _text(self.file["scan"].attrs["model"])
            self.method = _text(self.file["scan"].attrs["method"])
            #: The keys of the card, in its order.
            self.parameters = _texts(self.file["scan/parameters"][:])
            #: The options that were the same at all points, defaults included.
            self.options = self._options()
            self._is_first_version = first_version.is_first(_text(self.file.attrs["program_version"]))
            marks = self.file["scan/fingerprint"]
            scanned_by = dict(zip(_texts(marks["what"][:]), _texts(marks["value"][:])))["program version"]
            self._codes: list[int] = particles["pdg"][:].tolist()
            self.names = Names(self._codes, _texts(particles["name"][:]), _texts(particles["antiname"][:]))
            parents, firsts, seconds = (channels[name][:].tolist() for name in ("parent", "daughter1", "daughter2"))
            self._keys: list[Key] = list(zip(parents, firsts, seconds))
            self._channel_names = _texts(channels["name"][:])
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
        status = _meanings(group["status"], group["status"][:])
        columns = {"status": status, "failed": status != "ok", "reason": _texts(group["reason"][:]),
                   "unstable": group["unstable"][:].astype(np.int64)}
        if "file" in group:
            columns["file"] = _texts(group["file"][:])
        return self._frame(columns, 1, None)

    def channels(self, *selections: Selection) -> pd.DataFrame:
        """The codes and names of the channels that match any selection; of all without one."""
        rows = self._rows(selections)
        table = pd.DataFrame([self._keys[row] for row in rows], columns=["parent", "daughter1", "daughter2"])
        return table.assign(channel=[self._channel_names[row] for row in rows])

    def widths(self, *selections: Selection, quantities: Iterable[str] | None = None,
               parameters: Iterable[str] | None = None) -> pd.DataFrame:
        """A row for each selected channel at each point, also where it is closed or the point failed.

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

    def particles(self, *particles: Particle, parameters: Iterable[str] | None = None) -> pd.DataFrame:
        """A row for each of these particles, or for all, at each point: its masses and its two-body widths in sum.

        `unstable` says that one of its stored widths is, and `flags` what is the matter with the total `width`.
        """
        given = [self.names.code(particle) for particle in particles] or self._codes
        codes = list(dict.fromkeys(code if code in self._codes else -code for code in given))
        rows = [self._codes.index(code) for code in codes]
        columns = {"pdg": np.repeat(codes, len(self)), "particle": self._labels(list(map(self.names.name, codes)))}
        columns |= {name: self._read(f"particles/{name}", rows) for name in self._tables("particles")}
        columns["correction"] = _correction(columns["lo_width"], columns["width"])
        columns["unstable"] = np.concatenate([self._has_unstable_width(code) for code in codes])
        columns["failed"] = np.tile(self.file["points/status"][:] != 0, len(rows))
        columns["flags"] = _marked(self._total_flags(rows), {"failed_point": columns["failed"]})
        return self._frame(columns, len(rows), parameters)

    def _options(self) -> dict[str, float]:
        if "options" not in self.file["scan"]:
            return {"defaults": first_version.DEFAULTS}
        group = self.file["scan/options"]
        return dict(zip(_texts(group["name"][:]), group["value"][:].tolist()))

    def _quantity(self, name: str, rows: Sequence[int]) -> Array:
        if name == "correction":
            return _correction(self._read("channels/lo", rows), self._read("channels/nlo", rows))
        if name == "width" and self._is_first_version:
            lo, nlo, nlo_squared = (self._quantity(part, rows) for part in ("lo", "nlo", "nlo_squared"))
            return first_version.width(lo, nlo, nlo_squared, self._words("channels/status", rows) == "mixing_artefact")
        return self._read(f"channels/{name}", rows)

    def _words(self, path: str, rows: Sequence[int]) -> pd.Categorical:
        return _meanings(self.file[path], self._read(path, rows))

    def _channel_flags(self, rows: Sequence[int], status: pd.Categorical) -> pd.Categorical:
        if self._is_first_version:
            return status.copy()
        flags = _flag_lists(self.file["channels/flags"], self._read("channels/flags", rows))
        return _marked(flags, {word: status == word for word in ("closed", "failed_point")})

    def _total_flags(self, rows: Sequence[int]) -> pd.Categorical:
        if self._is_first_version:
            return self._labels(["ok"] * len(rows))
        return _flag_lists(self.file["particles/flags"], self._read("particles/flags", rows))

    def _tables(self, group: str) -> list[str]:
        """The datasets, other than flags, with a row for each channel or particle and a column for each point."""
        return [name for name, item in self.file[group].items()
                if getattr(item, "ndim", 0) == 2 and name != "flags" and not re.search(r"_remainder\d+$", name)]

    def _rows(self, selections: Sequence[Selection]) -> list[int]:
        if not selections:
            return list(range(len(self._keys)))
        return list(dict.fromkeys(row for selection in selections for row in self._matches(selection)))

    def _matches(self, selection: Selection) -> list[int]:
        rows = self.names.rows(selection, self._keys)
        parent = self.names.code(split(selection)[0])
        if parent != self._keys[rows[0]][0] and "asymmetry" in self.file["channels"]:
            if np.nan_to_num(self._read("channels/asymmetry", rows)).any():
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
                found |= _meanings(status, status[row]) == "unstable"
        return found

    def _frame(self, columns: dict[str, Any], repeats: int, parameters: Iterable[str] | None) -> pd.DataFrame:
        """Puts the point's number and its parameters before the columns, which run through the points many times."""
        first = {"point": np.tile(self.file["points/index"][:].astype(np.int64), repeats)}
        for name in self.parameters if parameters is None else parameters:
            is_taken = name in columns or name == "point"
            first[f"parameters/{name}" if is_taken else name] = np.tile(self.parameter(name), repeats)
        return pd.DataFrame(first | columns)
