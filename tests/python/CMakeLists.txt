foreach(topic numbers calls arrays scripts pickles running drawing notebook manual install)
  add_test(NAME python.${topic} COMMAND ${PAV_PYTHON_EXECUTABLE} -B -m unittest ${topic}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python.${topic} PROPERTIES TIMEOUT 900 ENVIRONMENT
                       "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PAV=$<TARGET_FILE:pav>;MPLBACKEND=agg")
  # The runtime finds the function that throws only if that is loaded too. Python frees little at exit.
  if(PAV_ASAN_RUNTIME)
    set_property(TEST python.${topic} APPEND PROPERTY ENVIRONMENT
                 LD_PRELOAD=${PAV_ASAN_RUNTIME}:libstdc++.so.6 ASAN_OPTIONS=detect_leaks=0)
  endif()
endforeach()

# Building the wheel runs CMake in this build folder.
set_tests_properties(python.install PROPERTIES RUN_SERIAL ON)
