#include "stdlib/subpaving/chunk_pool.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstdlib>
#include <mutex>
#include <new>
#include <vector>

#include "stdlib/base/memory.hpp"
#include "stdlib/base/sanitizers.hpp"

namespace pav {
namespace {

constexpr std::size_t kSmallestPooledChunk = 4 << 10;
constexpr std::size_t kHugePage = 2 << 20;
constexpr std::size_t kCacheLine = 64;

void* allocate_fresh(std::size_t alignment, std::size_t bytes) {
  // Asking the kernel how much is in use takes microseconds, so ask once for each huge page.
  static std::atomic<std::size_t> since_last_check{0};
  if ((since_last_check += bytes) >= kHugePage) {
    since_last_check = 0;
    stop_if_memory_is_short();
    require_memory(static_cast<double>(std::max(bytes, kHugePage)), "a growing subpaving");
  }
  void* const memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

class Pool {
 public:
  void* take(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    if (std::vector<void*>& spare = spare_of(bytes); !spare.empty()) {
      void* const chunk = spare.back();
      spare.pop_back();
      note_pooled_bytes(-static_cast<std::ptrdiff_t>(bytes));
      sanitizer::allow(chunk, bytes);
      return chunk;
    }
    if (page_left_ < bytes + sanitizer::kGapBytes) start_page();
    page_left_ -= bytes + sanitizer::kGapBytes;
    sanitizer::allow(page_ + page_left_, bytes);
    return page_ + page_left_;
  }

  void give_back(void* chunk, std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    sanitizer::forbid(chunk, bytes);
    spare_of(bytes).push_back(chunk);
    note_pooled_bytes(static_cast<std::ptrdiff_t>(bytes));
  }

 private:
  std::vector<void*>& spare_of(std::size_t bytes) {
    return spare_[std::countr_zero(bytes / kSmallestPooledChunk)];
  }

  void start_page() {
    const bool is_first = page_ == nullptr;
    page_ = static_cast<char*>(allocate_fresh(kHugePage, kHugePage));
    page_left_ = kHugePage;
    sanitizer::forbid(page_, kHugePage);
    // A small script should not wait for a whole huge page to be cleared.
    if (!is_first) madvise(page_, kHugePage, MADV_HUGEPAGE);
  }

  std::mutex mutex_;
  std::array<std::vector<void*>, std::bit_width(kLargestPooledChunk / kSmallestPooledChunk)> spare_;
  char* page_ = nullptr;
  std::size_t page_left_ = 0;
};

// Never destroyed: other static objects may still hold chunks at exit.
Pool& pool() {
  static Pool* const instance = new Pool;
  return *instance;
}

bool is_pooled(std::size_t bytes) {
  return bytes > kSmallestPooledChunk / 2 && bytes <= kLargestPooledChunk;
}

}  // namespace

std::size_t chunk_size_for(std::size_t bytes) {
  return is_pooled(bytes) ? std::bit_ceil(bytes) : (bytes / kCacheLine + 1) * kCacheLine;
}

std::shared_ptr<double> allocate_chunk(std::size_t bytes) {
  const std::size_t size = chunk_size_for(bytes);
  if (!is_pooled(bytes)) {
    return {static_cast<double*>(allocate_fresh(kCacheLine, size)),
            [](double* p) { std::free(p); }};
  }
  return {static_cast<double*>(pool().take(size)),
          [size](double* p) { pool().give_back(p, size); }};
}

}  // namespace pav
