#include "stdlib/subpaving/chunk_pool.hpp"

#include <sys/mman.h>
#include <unistd.h>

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

// To be called before `bytes` more become resident.
void check_memory(std::size_t bytes) {
  // Asking the kernel how much is in use takes microseconds, so ask once for each huge page.
  static std::atomic<std::size_t> since_last_check{0};
  if ((since_last_check += bytes) >= kHugePage) {
    since_last_check = 0;
    stop_if_memory_is_short();
    require_memory(static_cast<double>(std::max(bytes, kHugePage)), "a growing subpaving");
  }
}

void* allocate_fresh(std::size_t alignment, std::size_t bytes) {
  check_memory(bytes);
  void* const memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

// The addresses stay ours. The kernel rounds a length up, which would wipe the next chunk.
void return_to_system(void* chunk, std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (std::align(page, page, chunk, bytes)) madvise(chunk, bytes - bytes % page, MADV_DONTNEED);
}

class Pool {
 public:
  void* take(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    Spares& spares = spares_of(bytes);
    if (!spares.resident.empty()) {
      resident_bytes_ -= bytes;
      return pop(spares.resident, bytes);
    }
    if (!spares.returned.empty()) {
      check_memory(bytes);
      return pop(spares.returned, bytes);
    }
    if (page_left_ < bytes + sanitizer::kGapBytes) start_page();
    page_left_ -= bytes + sanitizer::kGapBytes;
    sanitizer::allow(page_ + page_left_, bytes);
    return page_ + page_left_;
  }

  void give_back(void* chunk, std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    sanitizer::forbid(chunk, bytes);
    if (resident_bytes_ < memory_limit() / 16) {
      resident_bytes_ += bytes;
      spares_of(bytes).resident.push_back(chunk);
    } else {
      return_to_system(chunk, bytes);
      spares_of(bytes).returned.push_back(chunk);
    }
  }

 private:
  struct Spares {
    std::vector<void*> resident;
    std::vector<void*> returned;
  };

  static void* pop(std::vector<void*>& chunks, std::size_t bytes) {
    void* const chunk = chunks.back();
    chunks.pop_back();
    sanitizer::allow(chunk, bytes);
    return chunk;
  }

  Spares& spares_of(std::size_t bytes) {
    return spares_[std::countr_zero(bytes / kSmallestPooledChunk)];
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
  std::array<Spares, std::bit_width(kLargestPooledChunk / kSmallestPooledChunk)> spares_;
  std::size_t resident_bytes_ = 0;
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
