"""examples/library with decayscan from a git URL."""
import os
import shutil

import pytest
from consumer import CMAKE, ROOT, check_examples, configure, run

pytestmark = pytest.mark.skipif(not all(map(shutil.which, ["git", "ninja"])), reason="needs git and Ninja")


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """The repository is made from the files as they are, committed or not."""
    folder = tmp_path_factory.mktemp("fetch")
    origin = folder / "origin"
    for name in ("cmake", "io", "kernels", "lib", "models"):
        shutil.copytree(ROOT / name, origin / name)
    shutil.copy(ROOT / "CMakeLists.txt", origin)
    # A git hook that runs the tests has variables that would lead git to the real repository.
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("GIT_")]:
            patch.delenv(name)
        patch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
        for words in ("init", "checkout -b main", "add .", "-c user.name=test -c user.email=test commit -m test"):
            run("git", *words.split(), cwd=origin)
        configure(ROOT / "examples/library", folder / "build", "-GNinja", f"-DDECAYSCAN_GIT_URL=file://{origin}")
    return folder / "build"


def test_only_the_libraries_would_be_built_and_each_keeps_its_flags(build):
    commands = run("ninja", "-C", build, "-t", "commands", "all").splitlines()
    compiled = {line.split(" -c ")[1]: line.split() for line in commands if " -c " in line}
    fetched = build / "_deps/decayscan-src"
    sources = {str(path) for layer in ("kernels", "lib", "io") for path in (fetched / layer / "src").rglob("*.cpp")}
    assert sources and sources == {name for name in compiled if name.startswith(str(fetched))}
    assert all({"-O2", "-ffp-contract=off", "-fno-fast-math"} <= set(compiled[name]) for name in sources)
    assert not {"-O2", "-ffp-contract=off", "-Wshadow"} & set(compiled[str(ROOT / "examples/library/widths.cpp")])
    assert "libdecayscan_core.a" in next(line for line in commands if "-o widths " in line)
    assert "libdecayscan_core.a" not in next(line for line in commands if "-o loops " in line)


def test_the_enclosing_project_keeps_its_build_type_and_installs_nothing_of_ours(build, tmp_path):
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (build / "CMakeCache.txt").read_text()
    run(CMAKE, "--install", build, "--prefix", tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not os.environ.get("DECAYSCAN_TEST_FETCH_BUILD"),
                    reason="compiles the libraries again; DECAYSCAN_TEST_FETCH_BUILD=1 runs it")
def test_the_example_builds_and_runs(build):
    run(CMAKE, "--build", build, "--parallel", os.environ.get("JOBS", "2"))
    check_examples(build)
