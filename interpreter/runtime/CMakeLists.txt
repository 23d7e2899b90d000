pav_folder(pav_runtime pav_check pav_contractor pav_algebra TBB::tbb)
