if(NOT DECAYSCAN_PYTHON OR NOT DECAYSCAN_INSTALL)
  return()
endif()
# The projects that the tests configure must find the compiler and the libraries that this one has.
string(REPLACE ";" ":" prefixes "${CMAKE_PREFIX_PATH}")
set(environment DECAYSCAN_BUILD=${PROJECT_BINARY_DIR} DECAYSCAN_CMAKE=${CMAKE_COMMAND} DECAYSCAN_PREFIXES=${prefixes}
  CXX=${CMAKE_CXX_COMPILER})
add_test(NAME package COMMAND ${DECAYSCAN_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(package PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 3600)
