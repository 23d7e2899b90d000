pav_folder(pav_builtins pav_runtime pav_manifold pav_models pav_io pav_pav)
