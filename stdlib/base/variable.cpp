#include "stdlib/base/variable.hpp"

#include <fmt/core.h>

#include <array>
#include <deque>
#include <mutex>
#include <unordered_map>

namespace pav {
namespace {

struct Declarations {
  std::array<const Variable::Record*, 2> by_kind{};
  const Variable::Record* latest = nullptr;
};

struct Registry {
  std::recursive_mutex mutex;
  std::deque<Variable::Record> records;
  std::unordered_map<std::string, Declarations> by_name;
};

Registry& registry() {
  static Registry instance;
  return instance;
}

}  // namespace

Variable Variable::declare(std::string_view name, bool is_integer) {
  auto& [mutex, records, by_name] = registry();
  const std::lock_guard lock(mutex);
  Declarations& declarations = by_name[std::string(name)];
  const Record*& record = declarations.by_kind[is_integer ? 1 : 0];
  if (record == nullptr) {
    records.push_back({std::string(name), static_cast<std::uint32_t>(records.size()), is_integer});
    record = &records.back();
  }
  declarations.latest = record;
  return Variable(record);
}

Variable Variable::named(std::string_view name) {
  const std::lock_guard lock(registry().mutex);
  const auto found = registry().by_name.find(std::string(name));
  return found == registry().by_name.end() ? declare(name) : Variable(found->second.latest);
}

Variable Variable::real_named(std::string_view name) {
  const std::lock_guard lock(registry().mutex);
  const Record* const record = registry().by_name[std::string(name)].by_kind[0];
  return record == nullptr ? declare(name) : Variable(record);
}

std::string describe(std::span<const Variable> variables) {
  constexpr std::size_t kMostShown = 24;
  std::string text = "(";
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (i > 0) text += ", ";
    if (i == kMostShown) return text + fmt::format("and {} more)", variables.size() - i);
    text += (variables[i].is_integer() ? "int " : "") + variables[i].name();
  }
  return text + ")";
}

}  // namespace pav
