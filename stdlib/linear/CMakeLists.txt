pav_folder(pav_linear pav_formula)
