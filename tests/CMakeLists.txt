find_package(Catch2 REQUIRED)

if(Catch2_VERSION VERSION_LESS 3)
  add_library(test_main support/main.cpp)
  target_link_libraries(test_main PUBLIC Catch2::Catch2)
else()
  add_library(test_main INTERFACE)
  target_link_libraries(test_main INTERFACE Catch2::Catch2WithMain)
endif()
target_include_directories(test_main INTERFACE .)
target_compile_definitions(test_main INTERFACE DECAYSCAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One test program from every source file of a folder.
function(decayscan_test folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE test_main ${ARGN})
    # Tests spend their time in the library; unoptimised they build three times faster.
    target_compile_options(test_${folder} PRIVATE -O0)
    add_test(NAME ${folder} COMMAND test_${folder})
  endif()
endfunction()

decayscan_test(loops decayscan::kernels)
decayscan_test(emission decayscan::kernels)
decayscan_test(io decayscan::io)
