"""A card's physics options reach the widths and the results file, and hold in a rerun."""
import h5py
import pytest
from program import card, dataset, rows, run


def top_width(column):
    with h5py.File("out.h5") as file:
        return file[f"channels/{column}"][list(file["channels/name"].asstr()).index("t -> b W+"), 0]


def test_the_parts_and_the_band_are_stored():
    run(card("lambda = [0.25]", options="debug = true\nscale_band = true"), "-o", "out.h5")
    correction = top_width("nlo") - top_width("lo")
    assert sum(map(top_width, ["vertex", "wave", "real_photon", "real_gluon"])) == pytest.approx(correction, rel=1e-9)
    assert top_width("qcd") + top_width("electroweak") == pytest.approx(correction, rel=1e-9)
    # The input gives no pole mass, so the top has its running mass, which falls with the scale.
    assert top_width("nlo_half_scale") > top_width("nlo") > top_width("nlo_double_scale") > 0


def test_a_rerun_keeps_the_scheme_and_the_options():
    run(card("lambda = [0.25]", options='scheme = "GF"\nloop_masses = false'), "-o", "out.h5")
    words = ["point", "--model", "sm", "sm.slha", "--set", "lambda=0.25", "--set", "loop_masses=0", "--particle", 6]
    default, fermi = (
        max(float(row["nlo"]) for row in rows(run(*words, *scheme, "--format=tsv").stdout))
        for scheme in ([], ["--scheme", "GF"])
    )
    assert top_width("nlo") == fermi != default
    run("rerun", "out.h5", "--all")
    assert dataset("out.h5", "points/precision").tolist() == [2]
    assert top_width("nlo") == pytest.approx(fermi, rel=1e-9)
