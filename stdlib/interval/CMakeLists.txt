pav_folder(pav_interval pav_base Boost::headers ${MPFR_LIBRARY} ${SLEEF_LIBRARY} hwy::hwy)
