"""Scans along one parameter, and the places where a branching ratio steps."""
import json
from pathlib import Path

import h5py
import numpy as np

from program import run

CLOSED, FAILED = 255, 254


class Results:
    def __init__(self, path):
        with h5py.File(path) as file:
            self.channels = {name: data[()] for name, data in file["channels"].items()}
            self.particles = {name: data[()] for name, data in file["particles"].items()}
            self.parameters = {name: data[()] for name, data in file["parameters"].items()}
            self.good = file["points/status"][()] == 0
        self.codes = list(zip(*(self.channels[leg].tolist() for leg in ("parent", "daughter1", "daughter2"))))

    def row(self, name, *codes):
        return self.channels[name][self.codes.index(codes)]

    def particle(self, name, code):
        return self.particles[name][self.particles["pdg"].tolist().index(abs(code))]


def scan(model, base, fixed, key, first, last, steps, parents=()):
    lines = [f'"{name}" = {json.dumps(value)}' for name, value in fixed.items()]
    lines.append(f'"{key}" = {{ from = {float(first)!r}, to = {float(last)!r}, steps = {steps} }}')
    options = f"[options]\nparents = {list(parents)}\n" if parents else ""
    head = f'model = "{model}"\nbase = "{base}"\n[parameters]\n'
    Path("line.toml").write_text(head + "\n".join(lines) + "\n" + options)
    run("line.toml", "-o", "line.h5", "--overwrite")
    return Results("line.h5")


def beyond_slope(values):
    """Each step less the mean of the steps beside it; 0 at the two ends."""
    steps = np.diff(values, axis=-1)
    excess = np.zeros_like(steps)
    excess[..., 1:-1] = np.abs(steps[..., 1:-1] - (steps[..., :-2] + steps[..., 2:]) / 2)
    return np.nan_to_num(excess)


def widened(mask):
    return np.convolve(mask, np.ones(5), "same") > 0


def exchanges_code(results, code):
    """Where one state takes over the code of another, its mass or its tree-level mass has a jump or a corner."""
    found = False
    for name in ("mass", "tree_mass"):
        mass = results.particle(name, code)
        found = found | (beyond_slope(mass) > 0.2 * np.abs(np.diff(mass)) + 1e-9 * mass[1:])
    return widened(found)


def ratio_steps(results):
    """By channel and step, but for where a channel of the parent opens or the channel's states exchange their codes."""
    status = results.channels["status"]
    changes = np.diff(status >= FAILED, axis=1)
    steps = beyond_slope(results.channels["branching_ratio"])
    # A channel that is not listed because its amplitude vanishes has not closed.
    ratios = results.channels["branching_ratio"]
    changes &= np.maximum(ratios[:, 1:], ratios[:, :-1]) > 1e-12
    changes |= np.diff(status == FAILED, axis=1)
    for row, codes in enumerate(results.codes):
        steps[row, widened(changes[results.channels["parent"] == codes[0]].any(axis=0))] = 0
        for code in codes:
            steps[row, exchanges_code(results, code)] = 0
    return steps


def jumps(model, base, fixed, key, first, last, steps, parents=(), limit=0.002, zooms=3):
    """The steps above the limit that stay when the scan zooms in on them, as (place, channel, size)."""
    results = scan(model, base, fixed, key, first, last, steps, parents)
    assert results.good.sum() > steps / 2
    sizes, places = ratio_steps(results), results.parameters[key]
    found = []
    while sizes.max(initial=0) > limit:
        row, step = np.unravel_index(sizes.argmax(), sizes.shape)
        codes = results.codes[row]
        if zooms == 0:
            found.append((places[step], codes, sizes[row, step]))
        else:
            around = places[max(step - 2, 0)], places[min(step + 3, steps - 1)]
            found += jumps(model, base, fixed, key, *around, 41, [codes[0]], limit, zooms - 1)
        sizes[results.channels["parent"] == codes[0], max(step - 2, 0):step + 3] = 0
    return found
