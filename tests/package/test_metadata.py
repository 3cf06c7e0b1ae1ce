"""What several files must say alike."""
import re

from consumer import BUILD, ROOT

RECIPE = ROOT / "packaging/spack_repo/decayscan/packages/decayscan/package.py"


def test_one_version_everywhere():
    version = re.search(r"project\(decayscan VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
    assert f'\nversion = "{version}"\n' in (ROOT / "io/python/pyproject.toml").read_text()


def test_the_spack_recipe_sets_only_options_that_exist():
    options = set(re.findall(r'"(DECAYSCAN_\w+)"', RECIPE.read_text()))
    assert options and options <= set(re.findall(r"^(\w+):", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))


def test_the_spack_recipe_finds_its_clone():
    assert (RECIPE.parent / re.search(r'parent / "([./]+)"', RECIPE.read_text())[1]).resolve() == ROOT
