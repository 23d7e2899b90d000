#include "stdlib/interval/scratch.hpp"

#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#include "stdlib/base/memory.hpp"
#include "stdlib/base/sanitizers.hpp"

namespace pav {
namespace {

constexpr std::size_t kAlignment = 64;
constexpr std::size_t kLeastSegment = std::size_t{4} << 20;

struct Segment {
  std::unique_ptr<char, decltype(&std::free)> memory{nullptr, std::free};
  std::size_t size = 0;
};

thread_local std::vector<Segment> segments;

// Apart from `segments`, so that the usual path needs no check of initialisation.
struct Top {
  char* memory = nullptr;
  std::size_t size = 0;
  std::size_t segment = 0;  // counts from 1
  std::size_t used = 0;
};
thread_local Top top;

void move_to(std::size_t segment, std::size_t used) {
  top = segment == 0
            ? Top{}
            : Top{segments[segment - 1].memory.get(), segments[segment - 1].size, segment, used};
}

void open_next_segment(std::size_t bytes) {
  if (top.segment == segments.size()) segments.emplace_back();
  if (Segment& next = segments[top.segment]; next.size < bytes) {
    next = {};
    const std::size_t size = std::max(bytes, kLeastSegment);
    require_memory(static_cast<double>(bytes), "working on a block of boxes");
    next.memory.reset(static_cast<char*>(std::aligned_alloc(kAlignment, size)));
    if (!next.memory) throw std::bad_alloc();
    next.size = size;
    sanitizer::forbid(next.memory.get(), size);
  }
  move_to(top.segment + 1, 0);
}

[[maybe_unused]] void forbid_from(std::size_t segment, std::size_t used) {
  for (std::size_t i = std::max<std::size_t>(segment, 1); i <= top.segment; ++i) {
    const Segment& released = segments[i - 1];
    const std::size_t begin = i == segment ? used : 0;
    const std::size_t end = i == top.segment ? top.used : released.size;
    sanitizer::forbid(released.memory.get() + begin, end - begin);
  }
}

}  // namespace

Scratch::Scratch() : segment_(top.segment), used_(top.used) {}

Scratch::~Scratch() {
  if (sanitizer::kGapBytes > 0) forbid_from(segment_, used_);
  if (top.segment == segment_) {
    top.used = used_;
  } else {
    move_to(segment_, used_);
  }
}

void* Scratch::allocate(std::size_t bytes) {
  const std::size_t room =
      (bytes + sanitizer::kGapBytes + kAlignment - 1) / kAlignment * kAlignment;
  if (top.used + room > top.size) open_next_segment(room);
  char* const memory = top.memory + top.used;
  top.used += room;
  sanitizer::allow(memory, bytes);
  return memory;
}

}  // namespace pav
