find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

foreach(topic same_boxes regions speaking ending)
  add_test(NAME ranks.${topic} COMMAND Python3::Interpreter -B -m unittest ${topic}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(ranks.${topic} PROPERTIES ENVIRONMENT "PAV=$<TARGET_FILE:pav>" TIMEOUT 300)
endforeach()

# Memory that the address sanitizer holds back after its release counts towards a limit.
set_property(TEST ranks.speaking APPEND PROPERTY ENVIRONMENT ASAN_OPTIONS=quarantine_size_mb=16)

# A sample of the scripts, with even the smallest subpavings spread. docs/testing.md has the whole.
function(pav_scripts_on_ranks mode ranks every place)
  add_test(NAME ranks.${mode}
           COMMAND Python3::Interpreter tests/language/run.py --mode ${mode} --ranks ${ranks}
                   --every ${every} $<TARGET_FILE:pav> ${place}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(ranks.${mode} PROPERTIES ENVIRONMENT PAV_SPREAD_ABOVE=0 PROCESSORS 2)
endfunction()

pav_scripts_on_ranks(tests 3 6 tests/language)
pav_scripts_on_ranks(examples 4 7 scripts)
