pav_folder(pav_blocks pav_runtime)
