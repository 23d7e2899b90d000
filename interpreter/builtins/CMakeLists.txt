pav_folder(pav_builtins pav_runtime pav_io pav_pav)
