// What `--stats` reports.
#pragma once

#include <map>
#include <string>

#include "interpreter/syntax/source.hpp"

namespace pav {

class Profile {
 public:
  Profile();

  // Charges the time since the last sample to the place where the interpreter is.
  void sample(double elapsed);

  std::string report(double elapsed) const;

 private:
  std::string table_of_lines(double elapsed) const;

  std::map<const Span*, double> seconds_;
  double sampled_until_ = 0;
  double processor_seconds_before_;
  std::size_t maps_before_;
  std::size_t boxes_before_;
};

// Such as "12.5 ms" or "3.20 s".
std::string describe_seconds(double seconds);

}  // namespace pav
