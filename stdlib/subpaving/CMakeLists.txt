pav_folder(pav_subpaving pav_formula)
