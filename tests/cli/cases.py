"""The inputs of tests/data/cases, and the rows that `point` gives for them."""
from types import SimpleNamespace

from program import ROOT, rows, run
from slha_file import read, widths

CASES = ROOT / "tests/data/cases"
EXAMPLES = ROOT / "examples"


def arguments(file, model, settings):
    words = [CASES / file]
    if model:
        words += ["--model", CASES / model if model.endswith(".toml") else model]
    for key, value in settings.items():
        words += ["--set", f"{key}={value}"]
    return words


def table(file, model="", settings={}, parents=()):
    """By parent and daughters, with numbers for the numerical columns."""
    words = arguments(file, model, settings) + [word for parent in parents for word in ("--particle", parent)]
    texts = ("precision", "status", "flags")
    return {codes: SimpleNamespace(**{name: cell if name in texts else float(cell) for name, cell in row.items()})
            for codes, row in widths(*words).items()}


def decays(file, model, settings, parent, *more):
    """The complete table of one parent, by daughters."""
    text = run("point", *arguments(file, model, settings), "--particle", parent, "--format", "decays", *more).stdout
    return {tuple(map(int, row["daughters"].split())):
            SimpleNamespace(lo=float(row["lo"]), width=float(row["width"]), ratio=float(row["branching_ratio"]),
                            rel_error=float(row["rel_error"]), status=row["status"])
            for row in rows(text) if int(row["parent"]) == parent}


def total(table):
    return sum(row.width for row in table.values())


def masses(file, model="", settings={}):
    text = run("point", *arguments(file, model, settings), "--format", "slha").stdout
    return {code: abs(float(value)) for (code,), value in read(text).blocks["MASS"].items()}
