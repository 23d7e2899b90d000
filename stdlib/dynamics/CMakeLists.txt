pav_folder(pav_dynamics pav_operators pav_flow)
