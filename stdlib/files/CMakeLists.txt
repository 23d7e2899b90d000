find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

pav_folder(pav_files pav_subpaving nlohmann_json::nlohmann_json ZLIB::ZLIB)
