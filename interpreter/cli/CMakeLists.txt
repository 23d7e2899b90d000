find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(pav ${sources})
target_link_libraries(pav PRIVATE pav_builtins pav_models pav_io CLI11::CLI11)
target_compile_definitions(pav PRIVATE PAV_VERSION="${PROJECT_VERSION}")

# Optimising CLI11 harder costs more in building than it saves in starting.
set_source_files_properties(options.cpp PROPERTIES COMPILE_OPTIONS -O1)
