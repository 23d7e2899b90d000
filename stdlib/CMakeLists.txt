# A folder uses only those above it.
add_subdirectory(base)
add_subdirectory(interval)
add_subdirectory(formula)
add_subdirectory(subpaving)
add_subdirectory(algebra)
add_subdirectory(contractor)
add_subdirectory(io)
add_subdirectory(pav)
