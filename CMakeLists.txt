cmake_minimum_required(VERSION 4.4)
project(pav VERSION 1.0.0 DESCRIPTION "An interpreter for explicit pavings" LANGUAGES CXX)

# Clang is for the sanitizers and the fuzzer, and takes GCC's standard library.
if(NOT (CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 16)
   AND NOT (CMAKE_CXX_COMPILER_ID STREQUAL Clang
            AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22))
  message(FATAL_ERROR "Pav needs GCC 16 or Clang 22, or later, but ${CMAKE_CXX_COMPILER} is "
                      "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}. Remove "
                      "${PROJECT_BINARY_DIR}, and set CXX to such a compiler.")
endif()

set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(PAV_TESTS "Build the tests and benchmarks" ON)
option(PAV_PYTHON "Build the Python package; needs pybind11 and the headers of Python" OFF)
set(PAV_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")
option(PAV_FUZZ "Build the libFuzzer program; needs Clang" OFF)
option(PAV_WERROR "Treat warnings as errors; a newer compiler may then refuse the code" OFF)

if(PAV_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -fno-omit-frame-pointer")
  add_compile_options(-fsanitize=${PAV_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${PAV_SANITIZE})
  # Under a sanitizer, Highway's headers make assertions, which its library reports.
  find_library(HWY_LIBRARY hwy REQUIRED)
  link_libraries(${HWY_LIBRARY})
endif()
# Python must load the sanitizer's runtime before the module, and passes it on to what it starts.
if(PAV_SANITIZE MATCHES address AND PAV_PYTHON)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER}
                          -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so
                  OUTPUT_VARIABLE PAV_ASAN_RUNTIME OUTPUT_STRIP_TRAILING_WHITESPACE)
  cmake_path(GET PAV_ASAN_RUNTIME PARENT_PATH runtime_folder)
  add_link_options(-shared-libsan LINKER:-rpath,${runtime_folder})
endif()
if(PAV_SANITIZE MATCHES undefined)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()
if(PAV_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()
# Most files are small beside the headers that each would parse again.
option(CMAKE_UNITY_BUILD "Compile each folder as one unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

add_compile_options(-Wall -Wextra)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${PAV_WERROR})
# Every bound rests on these: the compiler must neither assume round-to-nearest nor fuse a product
# into a sum.
add_compile_options(-frounding-math -ffp-contract=off)
# Clang only warns where it cannot honour the first.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Werror=unsupported-floating-point-opt>)
# The command and the Python module are linked from the same objects. With their symbols hidden,
# the command loses next to nothing by that.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
include_directories(${PROJECT_SOURCE_DIR})

find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)
find_library(SLEEF_LIBRARY sleef REQUIRED)

# Programs take the archives of these libraries, so that no script waits for them to load. Debian's
# archives are not position-independent, so a module takes the shared libraries.
function(pav_find_archives result)
  set(is_module $<STREQUAL:$<TARGET_PROPERTY:TYPE>,MODULE_LIBRARY>)
  foreach(name IN LISTS ARGN)
    find_library(${name}_ARCHIVE NAMES lib${name}.a ${name} REQUIRED)
    find_library(${name}_SHARED ${name} REQUIRED)
    list(APPEND libraries $<IF:${is_module},${${name}_SHARED},${${name}_ARCHIVE}>)
  endforeach()
  set(${result} ${libraries} PARENT_SCOPE)
endfunction()

# Parsing these anew would add seconds to each unit. Clang does so all the same, and
# thus shows where an include is missing. With <chrono> among them, each unit would spend most of a
# second on its formatters.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  file(CONFIGURE OUTPUT usual_headers.cpp CONTENT "")
  add_library(pav_usual_headers OBJECT ${PROJECT_BINARY_DIR}/usual_headers.cpp)
  target_link_libraries(pav_usual_headers PRIVATE fmt::fmt)
  target_precompile_headers(pav_usual_headers PRIVATE
    <algorithm> <array> <atomic> <charconv> <cmath> <deque> <functional> <map> <memory>
    <mutex> <numeric> <optional> <ranges> <set> <span> <string> <unordered_map> <unordered_set>
    <utility> <variant> <vector> <fmt/format.h>)
endif()

# A folder is a large unit, on which GCC would spend 6% of its time collecting garbage.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)

# Makes the sources of the current folder a library, which may use the libraries listed.
function(pav_folder name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
  if(TARGET pav_usual_headers)
    target_precompile_headers(${name} REUSE_FROM pav_usual_headers)
  endif()
  # Highway includes a file of kernels again for each instruction set.
  foreach(source IN LISTS sources)
    file(STRINGS ${source} is_kernels REGEX "hwy/foreach_target.h" LIMIT_COUNT 1)
    if(is_kernels)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()

# Compiles one source apart from its folder's unit, with an option that the precompiled headers lack.
function(pav_compile_with option source)
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS ${option}
                                                   SKIP_PRECOMPILE_HEADERS ON)
endfunction()

add_subdirectory(stdlib)
add_subdirectory(interpreter)
if(PAV_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
