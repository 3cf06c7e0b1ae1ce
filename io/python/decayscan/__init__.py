"""Reads the results files of decayscan into DataFrames. The plots are in `decayscan.plot`."""
from .errors import InputError
from .names import Selection
from .results import Results

__all__ = ["InputError", "Results", "Selection"]
