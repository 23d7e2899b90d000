// Storage for boxes. First touch of a fresh page costs more than the arithmetic on its boxes, so
// chunks are cut from huge pages, and the last one released is the first one used again. Spare
// chunks count as memory in use; past a sixteenth of the limit they go back to the system.
#pragma once

#include <cstddef>
#include <memory>

namespace pav {

inline constexpr std::size_t kLargestPooledChunk = std::size_t{64} << 10;

// The size of the chunk that serves a request for `bytes`.
std::size_t chunk_size_for(std::size_t bytes);

// Uninitialised, and aligned for any vector. Throws an `Error` at the memory limit.
std::shared_ptr<double> allocate_chunk(std::size_t bytes);

}  // namespace pav
