from pathlib import Path

from spack.package import conflicts, depends_on, extends, license, variant, version, when
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Decayscan(CMakePackage):  # type: ignore[misc]
    """Two-body decay widths at full one loop for any renormalisable model, by the method of arXiv:1703.09237."""

    # The clone that holds this recipe. A copy of the recipe needs the URL of a clone here.
    git = (Path(__file__).resolve().parent / "../../../../..").resolve().as_uri()

    license("MIT")

    version("main", branch="main")

    variant("program", default=True, description="Build the program, which needs MPI and HDF5")
    variant("python", default=False, when="+program", description="Make the Python package and decayscan-plot usable")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.20:", type="build")
    depends_on("eigen@3.4:3", type="build")
    depends_on("boost@1.74:")
    depends_on("fmt")
    depends_on("highway@1:")
    depends_on("intel-tbb@2021:")
    depends_on("tomlplusplus@3")

    with when("+program"):
        depends_on("cli11@2", type="build")
        depends_on("hdf5@1.10.3:")
        depends_on("libdeflate")
        depends_on("mpi@3:")
        depends_on("zlib-api")

    with when("+python"):
        extends("python")
        depends_on("python@3.9:", type=("build", "run"))
        depends_on("py-h5py@3:", type="run")
        depends_on("py-matplotlib@3.5:", type="run")
        depends_on("py-numpy@1.21:", type="run")
        depends_on("py-pandas@1.3:", type="run")

    conflicts("%gcc@:10", msg="decayscan needs C++20")
    conflicts("platform=darwin", msg="decayscan runs on Linux")
    conflicts("platform=windows", msg="decayscan runs on Linux")

    def cmake_args(self) -> "list[str]":
        args = [self.define("DECAYSCAN_BUILD_TESTS", False),
                self.define_from_variant("DECAYSCAN_BUILD_PROGRAM", "program")]
        if self.spec.satisfies("+python"):
            python = self.spec["python"]
            args += [self.define("DECAYSCAN_PLOT_PYTHON", python.command.path),
                     self.define("DECAYSCAN_INSTALL_PYTHONDIR", python.package.purelib)]
        return args
