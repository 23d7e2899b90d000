#include "stdlib/formula/recent_calls.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "stdlib/base/hash.hpp"
#include "stdlib/base/stop.hpp"
#include "stdlib/interval/scratch.hpp"

namespace pav {
namespace {

// A row holds the operands of one lane and then its results. The hash of the operands chooses it.
class CallTable {
 public:
  void reset(std::uint64_t name, std::size_t operands, std::size_t results) {
    constexpr std::size_t kMostRows = 8 * kBlockLanes, kMostItems = 1 << 17;
    name_ = name;
    row_length_ = operands + results;
    rows_ = std::bit_floor(std::clamp<std::size_t>(kMostItems / row_length_, 1, kMostRows));
    items_.resize(rows_ * row_length_);
    is_filled_.assign(rows_, false);
  }

  // Whether it has other rows than those of this call.
  bool is_other_than(std::uint64_t name, std::size_t length) const {
    return name_ != name || row_length_ != length;
  }

  bool recall(std::span<const Column> operands, Columns results, std::size_t lane) const {
    const std::size_t row = row_of(operands, lane);
    if (!is_filled_[row]) return false;
    const Interval* item = &items_[row * row_length_];
    for (const Column operand : operands) {
      if (*item++ != operand.get(lane)) return false;
    }
    for (std::size_t i = 0; operands.size() + i < row_length_; ++i) results[i].set(lane, *item++);
    return true;
  }

  void remember(std::span<const Column> operands, Columns results, std::size_t lane) {
    const std::size_t row = row_of(operands, lane);
    is_filled_[row] = true;
    Interval* item = &items_[row * row_length_];
    for (const Column operand : operands) *item++ = operand.get(lane);
    for (std::size_t i = 0; operands.size() + i < row_length_; ++i) *item++ = results[i].get(lane);
  }

 private:
  std::size_t row_of(std::span<const Column> operands, std::size_t lane) const {
    std::uint64_t hash = 0;
    for (const Column operand : operands) {
      hash = mix(hash, std::bit_cast<std::uint64_t>(operand.hi[lane]) +
                           3 * std::bit_cast<std::uint64_t>(operand.neg_lo[lane]));
    }
    return hash & (rows_ - 1);
  }

  std::uint64_t name_ = 0;
  std::size_t row_length_ = 0;
  std::size_t rows_ = 0;
  std::vector<Interval> items_;
  std::vector<bool> is_filled_;
};

// The latest is first.
CallTable& table_for(std::uint64_t name, std::size_t operands, std::size_t results) {
  thread_local std::array<CallTable, 8> tables;
  auto* const table = std::find_if_not(tables.begin(), tables.end() - 1, [&](const CallTable& one) {
    return one.is_other_than(name, operands + results);
  });
  if (table->is_other_than(name, operands + results)) table->reset(name, operands, results);
  std::rotate(tables.begin(), table, table + 1);
  return tables.front();
}

}  // namespace

void compute_or_recall(std::uint64_t name, std::span<const Routine* const> relatives,
                       std::span<const Column> operands, Columns results, std::size_t lanes) {
  LaneMask unknown;
  const CallTable& known = table_for(name, operands.size(), relatives.size());
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    if (!known.recall(operands, results, lane)) unknown.add(lane);
  }
  if (unknown.any()) {
    Scratch scratch;
    const Columns from = scratch.columns(operands.size(), unknown.count());
    const Columns to = scratch.columns(relatives.size(), unknown.count());
    std::size_t at = 0;
    for (const std::size_t lane : unknown) {
      for (std::size_t i = 0; i < operands.size(); ++i) from[i].set(at, operands[i].get(lane));
      ++at;
    }
    relatives[0]->compute(relatives, from, to, unknown.count());
    CallTable& table = table_for(name, operands.size(), relatives.size());
    at = 0;
    for (const std::size_t lane : unknown) {
      for (std::size_t i = 0; i < relatives.size(); ++i) results[i].set(lane, to[i].get(at));
      ++at;
      if (!stop_requested()) table.remember(operands, results, lane);
    }
  }
  for (std::size_t i = 0; i < relatives.size(); ++i) {
    for (std::size_t lane = lanes; lane < padded(lanes); ++lane)
      results[i].set(lane, results[i].get(lanes - 1));
  }
}

}  // namespace pav
