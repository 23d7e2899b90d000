# A folder uses only those above it.
add_subdirectory(syntax)
