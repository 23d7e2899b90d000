#include "interpreter/models/settings.hpp"

#include <charconv>
#include <string>

#include "interpreter/models/lexical.hpp"

namespace pav::models {
namespace {

using Settings = ModelSettings;

const Node& value_of(const Node& setting) {
  if (setting.size() < 2) fail(setting, "{} needs '=' and a value", setting[0].text());
  return setting[1];
}

// `choices` has the spellings of each enumerator, in their order.
template <class Enum>
Enum choose(const Node& setting, std::initializer_list<std::string_view> choices) {
  const Node& value = value_of(setting);
  std::string known;
  int position = 0;
  for (const std::string_view spellings : choices) {
    if (is_one_of(value.text(), spellings)) return static_cast<Enum>(position);
    known += position++ == 0 ? "" : ", ";
    known += spellings.substr(0, spellings.find(' '));
  }
  fail(value, "{} cannot be {}; the choices are {}", setting[0].text(), value.text(), known);
}

double real(const Node& value, double most = kLargest) {
  const std::string_view text = value.text().substr(value.text().starts_with('+') ? 1 : 0);
  double result = 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), result);
  if (read.ec == std::errc{} && read.ptr == text.data() + text.size() && result >= 0 &&
      result <= most) {
    return result;
  }
  fail(value, "expected a number {}, but found {}",
       most == kLargest ? "that is not negative" : fmt::format("from 0 to {}", most), value.text());
}

std::int64_t whole(const Node& value, std::int64_t least, std::int64_t most) {
  const std::string_view text = value.text();
  std::int64_t result = 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), result);
  if (read.ec == std::errc{} && read.ptr == text.data() + text.size() && result >= least &&
      result <= most) {
    return result;
  }
  fail(value, "expected a whole number from {} to {}, but found {}", least, most, text);
}

void read_split(const Node& setting, Settings& settings) {
  constexpr std::int64_t kMostParts = 1000;
  const std::string_view name = setting[0].text();
  if (is_one_of(name, "none") && setting.size() == 1) {
    settings.mode = Settings::Mode::None;
  } else if (is_one_of(name, "precision prec")) {
    settings.precision = real(value_of(setting));
  } else if (is_one_of(name, "mode")) {
    settings.mode = choose<Settings::Mode>(setting, {"points", "paving", "none"});
  } else if (is_one_of(name, "parts")) {
    settings.parts = static_cast<int>(whole(value_of(setting), 2, kMostParts));
  } else if (is_one_of(name, "number")) {
    const Node& value = value_of(setting);
    settings.number = is_one_of(value.text(), "+oo oo all") ? Settings::kAllSolutions
                                                            : whole(value, 1, INT64_MAX);
  } else if (is_one_of(name, "choice")) {
    settings.choice =
        choose<Settings::Choice>(setting, {"round_robin rr", "largest_first lf", "max_narrow mn"});
  } else {
    fail(setting[0], "Split has no setting {}; it has precision, mode, parts, number, choice, none",
         name);
  }
}

void read_consistency(const Node& setting, Settings& settings) {
  const std::string_view name = setting[0].text();
  if (is_one_of(name, "local")) {
    settings.local = choose<Settings::Local>(
        setting,
        {"bc3 box", "bc3_newton box_newton numerica", "bc4 hull_box", "bc5 hull_box_newton best",
         "hc3 hull_decomp", "hc4 hull", "hc4i", "hc4_newton hull_newton"});
  } else if (is_one_of(name, "strong")) {
    settings.strong = choose<Settings::Strong>(setting, {"3b", "weak3b"});
  } else if (is_one_of(name, "width")) {
    settings.width = real(value_of(setting));
  } else if (is_one_of(name, "phi")) {
    settings.phi = real(value_of(setting));
  } else if (is_one_of(name, "improve")) {
    settings.improve = real(value_of(setting), 100);
  } else {
    fail(setting[0], "Consistency has no setting {}; it has local, strong, width, phi, improve",
         name);
  }
}

void read_output(const Node& setting, Settings& settings) {
  constexpr std::int64_t kMostDigits = 1000;
  const std::string_view name = setting[0].text();
  if (is_one_of(name, "digits")) {
    settings.digits = static_cast<int>(whole(value_of(setting), 0, kMostDigits));
  } else if (is_one_of(name, "style")) {
    settings.style = choose<Settings::Style>(setting, {"bound bounds", "midpoint mid"});
  } else if (is_one_of(name, "mode")) {
    settings.output_mode = choose<Settings::OutputMode>(setting, {"union", "hull"});
  } else {
    fail(setting[0], "Output has no setting {}; it has digits, style, mode", name);
  }
}

}  // namespace

void read_settings(const Node& section, ModelSettings& settings) {
  if (section.kind == Kind::Time) {
    settings.time_limit.reset();
    if (section[0].text() == "+oo") return;
    const double milliseconds = real(section[0]);
    if (milliseconds == 0) fail(section[0], "the time must be more than 0 milliseconds");
    settings.time_limit = milliseconds / 1000;
    return;
  }
  const auto read = section.kind == Kind::Split    ? read_split
                    : section.kind == Kind::Output ? read_output
                                                   : read_consistency;
  for (const Node& setting : section.parts) read(setting, settings);
}

}  // namespace pav::models
