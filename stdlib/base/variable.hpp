#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace pav {

// A real or integer unknown. Two variables of the same name and kind are the same variable.
class Variable {
 public:
  static Variable declare(std::string_view name, bool is_integer = false);

  // The variable last declared with this name, or else a new real one.
  static Variable named(std::string_view name);
  static Variable real_named(std::string_view name);

  const std::string& name() const { return record_->name; }
  bool is_integer() const { return record_->is_integer; }

  // Small, and in order of first declaration.
  std::uint32_t id() const { return record_->id; }

  bool operator==(const Variable&) const = default;
  std::strong_ordering operator<=>(const Variable& other) const { return id() <=> other.id(); }

  struct Record {
    std::string name;
    std::uint32_t id;
    bool is_integer;
  };

 private:
  explicit Variable(const Record* record) : record_(record) {}
  const Record* record_;
};

// Such as "(x, y, int k)"; a long list is cut short.
std::string describe(std::span<const Variable> variables);

}  // namespace pav
