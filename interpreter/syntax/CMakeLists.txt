find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
pav_folder(pav_syntax pav_interval Boost::headers fmt::fmt ${UTF8PROC_LIBRARY})
