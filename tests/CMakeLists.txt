add_subdirectory(unit)
if(TARGET pav)
  add_subdirectory(language)
endif()
