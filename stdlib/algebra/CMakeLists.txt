pav_folder(pav_algebra pav_subpaving)

# Only CGAL's headers are needed. Its CMake target would link GMP and change the compiler's flags.
find_path(CGAL_INCLUDE_DIR CGAL/box_intersection_d.h REQUIRED)
target_include_directories(pav_algebra SYSTEM PRIVATE ${CGAL_INCLUDE_DIR})

# Their loops over two or three axes must be unrolled, and those over a sample vectorised.
set_source_files_properties(cut.cpp merge.cpp overlay.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
