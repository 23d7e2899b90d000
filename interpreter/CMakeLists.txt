# A folder uses only those above it.
add_subdirectory(syntax)
add_subdirectory(models)
