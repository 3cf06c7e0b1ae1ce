# A project of your own that uses the library, from an installed tree or from a git repository:
#   cmake -B build -DCMAKE_PREFIX_PATH=PREFIX
#   cmake -B build -DDECAYSCAN_GIT_URL=URL
cmake_minimum_required(VERSION 3.20)
project(my_widths LANGUAGES CXX)

set(DECAYSCAN_GIT_URL "" CACHE STRING "Where to fetch decayscan; if empty, an installed one is used")
set(DECAYSCAN_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
if(DECAYSCAN_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(decayscan GIT_REPOSITORY ${DECAYSCAN_GIT_URL} GIT_TAG ${DECAYSCAN_GIT_TAG})
  FetchContent_MakeAvailable(decayscan)
else()
  find_package(decayscan REQUIRED)
endif()

add_executable(widths widths.cpp)
target_link_libraries(widths PRIVATE decayscan::io)

add_executable(loops loops.cpp)
target_link_libraries(loops PRIVATE decayscan::kernels)
