pav_folder(pav_flow pav_formula)
