// The entry points that libFuzzer and the ordinary tests share.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

namespace pav::fuzz {

struct Target {
  std::string_view name;

  // Returns if the bytes are read well, or refused with a proper error. Anything else is a fault.
  void (*run)(std::string_view bytes);

  // Of the scripts and sample files that seed it, beside those in seeds/NAME.
  std::string_view extension;
};

std::span<const Target> targets();

std::vector<std::filesystem::path> seeds_of(const Target& target);

}  // namespace pav::fuzz
