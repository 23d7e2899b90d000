pav_folder(pav_interval pav_base Boost::headers ${MPFR_LIBRARY} ${SLEEF_LIBRARY})

# Only Highway's headers are used, for the levels that simd.hpp lists. Without
# HWY_BROKEN_EMU128, its fallback would be the scalar one only under GCC 12.2 and earlier.
target_compile_definitions(pav_interval PUBLIC HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_EMU128)")

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(wide_call_256.cpp PROPERTIES COMPILE_OPTIONS -mavx)
  set_source_files_properties(wide_call_512.cpp PROPERTIES COMPILE_OPTIONS -mavx512f)
endif()
