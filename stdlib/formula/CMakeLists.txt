pav_folder(pav_formula pav_interval)
