"""Results files from the real program."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "io/python"))


@pytest.fixture(scope="session")
def program():
    return Path(os.environ.get("DECAYSCAN", ROOT / "build/decayscan"))


@pytest.fixture(scope="session")
def scan(program, tmp_path_factory):
    def run(parameters, *words, method="", options=""):
        folder = tmp_path_factory.mktemp("scan")
        shutil.copy(ROOT / "tests/cli/sm.slha", folder)
        (folder / "scan.toml").write_text(f'model = "sm"\nbase = "sm.slha"\n[scan]\n{method}\n[parameters]\n'
                                          f'{parameters}\n[options]\nprecision = "double"\n{options}\n')
        subprocess.run([program, "scan.toml", "-o", "out.h5", *words], cwd=folder, check=True)
        return folder / "out.h5"

    return run


@pytest.fixture(scope="session")
def line(scan):
    """Point 0 fails; h -> W W opens at point 3 and h -> t tbar at point 5. Some widths miss the tolerance."""
    parameters = "lambda = [-0.1, 0.1, 0.25, 0.7, 1.5, 2.5]"
    with h5py.File(scan(parameters)) as file:
        higgs = file["channels/parent"][:] == 25
        errors = file["channels/rel_error"][:][higgs][file["channels/status"][:][higgs] == 0]
    return scan(parameters, "--tolerance", repr(float(np.median(errors))))


@pytest.fixture(scope="session")
def flagged(line, tmp_path_factory):
    """The same points with flags and widths of t -> b W+ that are set by hand."""
    path = shutil.copy(line, tmp_path_factory.mktemp("flagged"))
    with h5py.File(path, "r+") as file:
        channels, row = file["channels"], list(file["channels/name"].asstr()).index("t -> b W+")
        channels["width"][row, 1:] = [1, 2, 3, 4, 5]
        channels["status"][row, 1:] = [0, 10, 8, 10, 0]
        channels["flags"][row, 1:] = [0, 1 << 10, 1 << 8 | 1 << 10, 1 << 10, 0]
        file["other_channels/status"][...] = 0
        file["particles/flags"][list(file["particles/pdg"]).index(6), 1:] = [0, 1 << 8, 1 << 8, 1 << 8, 0]
    return path


@pytest.fixture(scope="session")
def grid(scan):
    return scan("lambda = [-0.1, 0.25, 0.7, 1.5]\ng3 = [1.0, 1.1, 1.2]", options="parents = [6, 25]")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
