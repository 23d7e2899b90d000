find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

foreach(topic options blame flow_notes stopping piped terminal limits ulimits models install)
  add_test(NAME cli.${topic} COMMAND Python3::Interpreter -B -m unittest ${topic}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(cli.${topic} PROPERTIES ENVIRONMENT "PAV=$<TARGET_FILE:pav>" TIMEOUT 300)
endforeach()

# Memory that the address sanitizer holds back after its release counts towards a limit.
set_property(TEST cli.piped APPEND PROPERTY ENVIRONMENT ASAN_OPTIONS=quarantine_size_mb=16)
