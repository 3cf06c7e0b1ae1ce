"""cmake --install and the Debian packages."""
import hashlib
import re
import shutil
from pathlib import Path

import pytest
from consumer import BUILD, CMAKE, ROOT, check_examples, check_program, configure, run


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after the installation, to a name with a space."""
    folder = tmp_path_factory.mktemp("install")
    run(CMAKE, "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "my software")


def test_the_installed_example_is_that_of_version_0_1(prefix):
    """So the next test holds for that version's programs. Before the example changes, it needs a copy of them."""
    released = dict(line.split()[::-1] for line in (ROOT / "tests/data/released/0.1/examples.sha256").open())
    folder = prefix / "share/decayscan/examples/library"
    assert len(released) == 3
    assert {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in released} == released


def test_the_example_builds_against_the_installed_tree(prefix, tmp_path):
    request = tmp_path / "request.cmake"
    request.write_text("find_package(decayscan 0.1 REQUIRED)\n")
    configure(prefix / "share/decayscan/examples/library", tmp_path, "-DCMAKE_CXX_EXTENSIONS=OFF",
              "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Werror", f"-DCMAKE_PROJECT_INCLUDE={request}", prefix=prefix)
    run(CMAKE, "--build", tmp_path)
    check_examples(tmp_path)


def test_the_installed_program_scans_outside_the_checkout(prefix, tmp_path):
    check_program(prefix, tmp_path)


def test_the_installed_program_has_every_model_without_their_files(prefix, tmp_path):
    shutil.copy(prefix / "bin/decayscan", tmp_path)
    listed = run(tmp_path / "decayscan", "models", cwd=tmp_path).split()
    assert {"sm", "mssm"} <= {path.stem for path in ROOT.glob("models/*.toml")} <= set(listed)


def test_nothing_installed_points_into_the_checkout(prefix):
    for path in [*prefix.rglob("*.cmake"), prefix / "bin/decayscan-plot"]:
        assert f"{ROOT}/" not in path.read_text() and f"{BUILD}/" not in path.read_text(), path


def test_the_headers_need_only_each_other_and_boost(prefix):
    names = {name for path in prefix.rglob("*.hpp") for name in re.findall('#include ["<](.*)[">]', path.read_text())}
    foreign = {name for name in names if "." in name and not (prefix / "include" / name).exists()}
    assert "decayscan/model.hpp" in names and all(name.startswith("boost/") for name in foreign), foreign


@pytest.mark.skipif(not all(map(shutil.which, ["dpkg-shlibdeps", "file"])), reason="needs dpkg-dev and file")
def test_the_debian_packages_hold_a_working_installation(prefix, tmp_path):
    run(Path(shutil.which(CMAKE)).with_name("cpack"), "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path,
        cwd=tmp_path)
    needs = {}
    for package in tmp_path.glob("*.deb"):
        needs[run("dpkg-deb", "--field", package, "Package").strip()] = run("dpkg-deb", "--field", package, "Depends")
        run("dpkg-deb", "--extract", package, tmp_path / "root")
    assert needs.keys() == {"decayscan", "libdecayscan-dev", "python3-decayscan"}
    assert "libc6" in needs["decayscan"] and "python3-pandas" in needs["python3-decayscan"]
    assert "libtbb-dev" in needs["libdecayscan-dev"] and not re.search("mpi|hdf5", needs["libdecayscan-dev"])

    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}

    assert files(tmp_path / "root/usr") == files(prefix)
    check_program(tmp_path / "root/usr", tmp_path)
