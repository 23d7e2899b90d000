pav_folder(pav_base fmt::fmt)
