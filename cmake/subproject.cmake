# Keeps the flags of an enclosing project from spoiling ours. All of this holds for our own folders only.

# The error estimates and the compensated sums need IEEE arithmetic.
# After -Ofast, GCC keeps its short cut for complex division unless that is named too.
add_compile_options(-fno-fast-math $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-cx-limited-range>)

# The build type is the enclosing project's to choose, but to choose none is not to ask for unoptimised widths.
if(NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
  add_compile_options("$<$<CONFIG:>:-O2;-DNDEBUG>")
endif()
