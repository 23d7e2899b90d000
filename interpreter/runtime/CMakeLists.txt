pav_folder(pav_runtime pav_check pav_operators pav_algebra TBB::tbb)
