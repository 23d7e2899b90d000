pav_folder(pav_models pav_syntax pav_formula pav_subpaving)

# Optimising the grammar harder costs more in building than it saves in reading.
set_source_files_properties(grammar.cpp PROPERTIES COMPILE_OPTIONS -O1)
