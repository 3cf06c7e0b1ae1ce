# `cpack` in the build folder makes one Debian package of each component of install.cmake.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR TGZ)
# Results files are left out, except the tests' data, which are in folders with the name of a version.
set(CPACK_SOURCE_IGNORE_FILES /[.]git/ /build[^/]*/ /__pycache__/ /[.]mypy_cache/ "/[^/0-9][^/]*/[^/]*[.]h5$")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The decayscan developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "one-loop decay widths for any renormalisable model")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME decayscan)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The program, with its models, examples, job scripts and manual.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "python3-decayscan, libdecayscan-dev")
# The program runs without mpirun, but with no other MPI's.
if(MPI_CXX_LIB_NAMES MATCHES mpich)
  set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS mpich)
else()
  set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS openmpi-bin)
endif()

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libdecayscan-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The C++ headers, the static libraries and the CMake package.")
# Each major version of fmt has symbols of its own.
math(EXPR next_fmt "${fmt_VERSION_MAJOR} + 1")
string(JOIN ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS
  "libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev"
  "libfmt-dev (>= ${fmt_VERSION_MAJOR})" "libfmt-dev (<< ${next_fmt})"
  "libtbb-dev (>= ${TBB_VERSION_MAJOR})"
  "libtomlplusplus-dev (>= ${tomlplusplus_VERSION_MAJOR})")
if(uses_highway)
  string(APPEND CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS ", libhwy-dev")
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # It brings libquadmath too.
  string(REGEX MATCH "^[0-9]+" gcc_major ${CMAKE_CXX_COMPILER_VERSION})
  string(APPEND CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS ", libstdc++-${gcc_major}-dev")
endif()

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-decayscan)
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The Python package that reads results files, and decayscan-plot.")
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS
  "python3 (>= 3.9), python3-h5py (>= 3), python3-matplotlib (>= 3.5), python3-numpy, python3-pandas (>= 1.3)")

include(CPack)
