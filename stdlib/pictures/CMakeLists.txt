find_path(STB_INCLUDE_DIR stb/stb_truetype.h REQUIRED)
find_file(PAV_FONT DejaVuSans.ttf PATHS /usr/share/fonts/truetype/dejavu REQUIRED)

# The viewer is one page, with its style and scripts written into it.
foreach(name style.css common.js plane.js space.js main.js page.html)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS viewer/${name})
  file(READ viewer/${name} ${name})
endforeach()
string(CONFIGURE "${page.html}" viewer_page @ONLY)
configure_file(embedded.cpp.in embedded.cpp @ONLY)

pav_folder(pav_pictures pav_files)
target_sources(pav_pictures PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
target_include_directories(pav_pictures SYSTEM PRIVATE ${STB_INCLUDE_DIR})
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
