# The algorithms are embedded as text, so that the program needs no file beside it.
file(GLOB scripts CONFIGURE_DEPENDS *.pav)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
set(entries "")
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME)
  file(READ ${script} text)
  string(APPEND entries "{\"stdlib/pav/${name}\", R\"pav(${text})pav\"},\n")
endforeach()
file(CONFIGURE OUTPUT sources.cpp @ONLY CONTENT [[
#include "stdlib/pav/sources.hpp"
std::vector<pav::LibraryFile> pav::library_files() { return {@entries@}; }
]])
add_library(pav_pav STATIC ${CMAKE_CURRENT_BINARY_DIR}/sources.cpp)
