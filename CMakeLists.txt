cmake_minimum_required(VERSION 3.22)
project(pav VERSION 1.0.0 DESCRIPTION "An interpreter for explicit pavings" LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(PAV_TESTS "Build the tests and benchmarks" ON)

# Every bound rests on the last two flags: the compiler must neither assume round-to-nearest nor
# fuse a product into a sum.
add_compile_options(-Wall -Wextra -Werror -frounding-math -ffp-contract=off)
include_directories(${PROJECT_SOURCE_DIR})

find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(SLEEF_LIBRARY sleef REQUIRED)

# Makes the sources of the current folder a library, which may use the libraries listed.
function(pav_folder name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

add_subdirectory(stdlib)
add_subdirectory(interpreter)
if(PAV_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
