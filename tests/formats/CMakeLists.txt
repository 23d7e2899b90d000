find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

# Debian's NumPy belongs to Debian's Python, which need not be the first on the path.
set(python ${Python3_EXECUTABLE})
execute_process(COMMAND ${python} -c "import numpy" RESULT_VARIABLE lacks_numpy ERROR_QUIET)
if(lacks_numpy AND EXISTS /usr/bin/python3)
  set(python /usr/bin/python3)
endif()

foreach(name files maps pictures viewer)
  add_test(NAME formats.${name} COMMAND ${python} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(formats.${name} PROPERTIES ENVIRONMENT PAV=$<TARGET_FILE:pav>
                                                  SKIP_RETURN_CODE 77 TIMEOUT 300)
endforeach()
