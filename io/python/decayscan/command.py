"""The command decayscan-plot."""
from __future__ import annotations

import argparse
import io
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from matplotlib.backend_bases import FigureCanvasBase

from .errors import InputError
from .plot import plot
from .results import Results

_EXAMPLES = """examples:
  decayscan-plot out.h5 '~u_1' -o stop.png
  decayscan-plot out.h5 '~g -> t ~u_1*' '35 -> 5 -5' -q width -q correction -o two.pdf
  decayscan-plot out.h5 H A --total -x m --where tanb=10 -o totals.png
  decayscan-plot out.h5 'H -> t tbar' -q branching_ratio -x m -y tanb -o map.png
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def _condition(text: str) -> tuple[str, float]:
    name, _, number = text.partition("=")
    try:
        if math.isfinite(value := float(number)):
            return name.strip(), value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected PARAMETER=NUMBER, not {text!r}")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="decayscan-plot", description="Plots a results file along a parameter, or as a map over two.",
                     epilog=_EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter)
    add, scales = parser.add_argument, ("linear", "log")
    add("file", type=Path, metavar="OUT.h5", help="the results of a scan")
    add("selections", nargs="+", metavar="DECAY", help="a parent, 'parent -> daughter' or a channel, by names or codes")
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="the picture: .png, .pdf, .svg and others")
    add("-q", "--quantity", action="append", metavar="Q",
        help="width (with LO dashed; the default), nlo, correction, branching_ratio or another column; may be repeated")
    add("-x", metavar="PARAMETER", help="the horizontal axis; by default the first parameter that varies")
    add("-y", metavar="PARAMETER", help="the vertical axis of a map")
    add("--where", action="append", type=_condition, default=[], metavar="PARAMETER=NUMBER",
        help="only the points with this value; may be repeated")
    add("--total", action="store_true", help="the parents' total widths, or with -q mass their masses")
    add("--top", type=int, default=6, metavar="N", help="the N leading channels of each DECAY; 6 by default")
    add("--xscale", choices=scales)
    add("--yscale", choices=scales)
    add("--scale", choices=scales, help="of the quantity; by default log for widths")
    for name in ("--xlabel", "--ylabel", "--title"):
        add(name, metavar="TEXT", help="formulas go between dollar signs")
    return parser


def _run(words: Sequence[str] | None) -> int:
    given = _parser().parse_intermixed_args(words)
    formats = FigureCanvasBase.get_supported_filetypes()
    if given.output.suffix[1:].lower() not in formats:
        raise InputError(f"{given.output}: the name must end in a picture format: {', '.join(formats)}")
    if len(where := dict(given.where)) < len(given.where):
        raise InputError("--where gives a parameter twice")
    with Results(given.file) as results:
        try:
            figure = plot(results, *given.selections, quantities=given.quantity or ["width"], x=given.x, y=given.y,
                          where=where, total=given.total, top=given.top, xscale=given.xscale, yscale=given.yscale,
                          scale=given.scale, xlabel=given.xlabel, ylabel=given.ylabel)
        except (KeyError, OSError) as error:
            raise InputError(f"{given.file}: the file is damaged: {error}") from error
    if given.title:
        figure.suptitle(given.title)
    try:
        # Drawing may fail, and must not take an older picture with it.
        figure.savefig(picture := io.BytesIO(), format=given.output.suffix[1:].lower(), dpi=130)
        given.output.write_bytes(picture.getvalue())
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or " ".join(str(error).split())
        print(f"decayscan-plot: cannot write {given.output}: {cause}", file=sys.stderr)
        return 1
    return 0


def main(words: Sequence[str] | None = None) -> int:
    """Returns 0, 1 if the picture cannot be written, or 2 for bad input."""
    try:
        return _run(words)
    except InputError as error:
        print(f"decayscan-plot: {error}", file=sys.stderr)
        return 2
