# decayscan-plot without pip: a script that finds the Python package by a relative path.

# Debian's Python packages belong to /usr/bin/python3, which need not be the first Python on the PATH.
set(DECAYSCAN_PLOT_PYTHON "" CACHE STRING "The Python of decayscan-plot; if empty, /usr/bin/python3 where it has the modules")
set(plot_python "${DECAYSCAN_PLOT_PYTHON}")
if(NOT plot_python)
  execute_process(COMMAND /usr/bin/python3 -c
    "from importlib.util import find_spec; assert all(map(find_spec, ['h5py', 'pandas', 'matplotlib']))"
    RESULT_VARIABLE lacks_modules OUTPUT_QUIET ERROR_QUIET)
  if(lacks_modules)
    set(plot_python "/usr/bin/env python3")
  else()
    set(plot_python /usr/bin/python3)
  endif()
endif()

# Writes the script `output`, for use in `script_dir` with the package in `package_dir`.
function(decayscan_plot_command output script_dir package_dir)
  file(RELATIVE_PATH path_to_package ${script_dir} ${package_dir})
  configure_file(${PROJECT_SOURCE_DIR}/cmake/decayscan-plot.in ${output} @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()

file(REAL_PATH ${PROJECT_BINARY_DIR} real_binary_dir)
file(REAL_PATH ${PROJECT_SOURCE_DIR}/io/python real_package_dir)
decayscan_plot_command(${PROJECT_BINARY_DIR}/decayscan-plot ${real_binary_dir} ${real_package_dir})
