add_executable(pav main.cpp)
target_link_libraries(pav PRIVATE pav_builtins)
