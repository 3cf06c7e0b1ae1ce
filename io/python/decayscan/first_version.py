"""Results files that version 0.1 has written. They have no flags, no options, and no `width` of a channel."""
from __future__ import annotations

from typing import Any

import numpy as np
import numpy.typing as npt

#: The value of the option `defaults` that such a file was computed with.
DEFAULTS = 0.1


def is_first(version: str) -> bool:
    return version.startswith("0.1.")


def width(lo: npt.NDArray[Any], nlo: npt.NDArray[Any], nlo_squared: npt.NDArray[Any],
          is_artefact: npt.NDArray[Any]) -> npt.NDArray[Any]:
    """The width that the branching ratios were made from.

    It is `nlo`, unless the one-loop amplitude is more than half the tree-level one or holds an artefact of mixing.
    """
    with np.errstate(invalid="ignore"):
        takes_square = (nlo < 0) | (nlo_squared - nlo > lo / 4) | is_artefact
    result: npt.NDArray[Any] = np.select([~np.isfinite(nlo), takes_square], [lo, np.maximum(nlo_squared, 0)], nlo)
    return result
