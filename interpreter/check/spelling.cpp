#include <algorithm>
#include <cctype>

#include "interpreter/check/scope.hpp"

namespace pav {
namespace {

// What other languages call things.
constexpr std::pair<std::string_view, std::string_view> kForeignNames[] = {
    {"pow", "x^n"},
    {"e", "exp(1)"},
    {"len", "length"},
    {"range", "a..b"},
    {"arcsin", "asin"},
    {"arccos", "acos"},
    {"arctan", "atan"},
    {"oo", "inf"},
    {"infinity", "inf"},
    {"union", "A | B"},
    {"inter", "A & B"},
    {"intersect", "A & B"},
    {"diam", "width"},
    {"lb", "lo"},
    {"ub", "hi"},
    {"str", "text"},
    {"area", "volume"},
    {"sivia", "pave"},
    {"log10", "log(x) / log(10)"}};

// Counts insertions, deletions, changes and swaps of neighbours; a change of case is free.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i])) ==
           std::tolower(static_cast<unsigned char>(b[j]));
  };
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (same(i - 1, j - 1) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1))
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::optional<std::string> translation_of(std::string_view foreign_name) {
  for (const auto& [foreign, ours] : kForeignNames) {
    if (foreign == foreign_name) return std::string(ours);
  }
  return std::nullopt;
}

std::optional<std::string> closest_name(std::string_view name,
                                        const std::vector<std::string>& candidates) {
  constexpr std::size_t kLongest = 100;
  std::optional<std::string> best;
  std::size_t to_beat = std::min<std::size_t>(name.size() / 3, 3) + 1;
  for (const std::string& candidate : candidates) {
    if (name.size() > kLongest || candidate.size() > kLongest) continue;
    if (const std::size_t distance = edit_distance(name, candidate); distance < to_beat) {
      to_beat = distance;
      best = candidate;
    }
  }
  return best;
}

}  // namespace pav
