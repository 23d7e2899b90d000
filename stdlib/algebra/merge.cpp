#include "stdlib/algebra/merge.hpp"

#include <bit>
#include <utility>

#include "stdlib/base/stop.hpp"

namespace pav::algebra {
namespace {

// Use the high bits. Adding zero makes the two zeros alike.
inline std::uint64_t hash_coordinate(double x, std::size_t axis) {
  std::uint64_t bits = (std::bit_cast<std::uint64_t>(x + 0.0) + axis) * 0x9E3779B97F4A7C15U;
  bits ^= bits >> 32;
  return bits * 0xD6E8FEB86659FD93U;
}

// Disjoint boxes have different lower corners, and a box can absorb along an axis only the one
// whose lower corner is at the end of its own edge. So the candidates form chains, found once.
// `kDimension` is 0 when it is known only at run time.
template <std::size_t kDimension>
class Merger {
 public:
  explicit Merger(BoxList& boxes)
      : boxes_(boxes), links_(boxes.size() * dimension()), absorbed_(boxes.size()) {}

  void run() {
    link_corners();
    // One axis at a time first, which turns a grid into rows and the rows into one box.
    for (std::size_t axis = 0; axis < dimension(); ++axis) {
      poll_abort();
      for (BoxId id = 0; id < boxes_.size(); ++id) {
        if (link(id, axis).next != kNoBox && extend(id, axis)) grown_.push_back(id);
      }
    }
    while (!grown_.empty()) {
      poll_abort();
      const BoxId id = grown_.back();
      grown_.pop_back();
      for (std::size_t axis = 0; axis < dimension(); ++axis) {
        if (extend(id, axis)) grown_.push_back(id);
        const BoxId previous = link(id, axis).previous;
        if (previous != kNoBox && extend(previous, axis)) grown_.push_back(previous);
      }
    }
    boxes_.keep_if([&](BoxId id) { return absorbed_[id] == 0; });
  }

 private:
  struct Link {
    BoxId previous = kNoBox;
    BoxId next = kNoBox;
  };

  std::size_t dimension() const { return kDimension == 0 ? boxes_.dimension() : kDimension; }
  Link& link(BoxId id, std::size_t axis) { return links_[id * dimension() + axis]; }

  std::uint64_t hash_corner(const Interval* box) const {
    std::uint64_t hash = 0;
    for (std::size_t k = 0; k < dimension(); ++k) hash += hash_coordinate(box[k].lo, k);
    return hash;
  }

  // A slot of the table has a box's number in its low bits and more of the hash in the others,
  // so that a search seldom reads a wrong box.
  void link_corners() {
    const std::size_t size = 5 * std::size_t{boxes_.size()};
    const BoxId id_mask = std::bit_ceil(boxes_.size() + 1) - 1;
    std::vector<BoxId> table(size, kNoBox);
    const auto home = [&](std::uint64_t hash) { return (hash >> 35) * size >> 29; };
    const auto after = [&](std::size_t slot) { return slot + 1 == size ? 0 : slot + 1; };
    const auto mark = [&](std::uint64_t hash) { return static_cast<BoxId>(hash) & ~id_mask; };
    // Hashing a batch before searching lets the reads of the table overlap.
    constexpr BoxId kBatch = 32;
    std::vector<std::uint64_t> hashes(kBatch * dimension());
    for (BoxId first = 0; first < boxes_.size(); first += kBatch) {
      poll_abort();
      const BoxId count = std::min(kBatch, boxes_.size() - first);
      for (BoxId i = 0; i < count; ++i) {
        hashes[i] = hash_corner(boxes_[first + i]);
        __builtin_prefetch(&table[home(hashes[i])]);
      }
      for (BoxId i = 0; i < count; ++i) {
        std::size_t slot = home(hashes[i]);
        while (table[slot] != kNoBox) slot = after(slot);
        table[slot] = mark(hashes[i]) | (first + i);
      }
    }
    const auto find_next = [&](BoxId id, std::size_t axis, std::uint64_t hash) {
      for (std::size_t slot = home(hash); table[slot] != kNoBox; slot = after(slot)) {
        const BoxId other = table[slot] & id_mask;
        if ((table[slot] & ~id_mask) == mark(hash) && follows(boxes_[other], boxes_[id], axis)) {
          link(id, axis).next = other;
          link(other, axis).previous = id;
          return;
        }
      }
    };
    for (BoxId first = 0; first < boxes_.size(); first += kBatch) {
      poll_abort();
      const BoxId count = std::min(kBatch, boxes_.size() - first);
      for (BoxId i = 0; i < count; ++i) {
        const Interval* box = boxes_[first + i];
        const std::uint64_t corner = hash_corner(box);
        for (std::size_t k = 0; k < dimension(); ++k) {
          std::uint64_t& hash = hashes[i * dimension() + k];
          hash = corner - hash_coordinate(box[k].lo, k) + hash_coordinate(box[k].hi, k);
          __builtin_prefetch(&table[home(hash)]);
        }
      }
      for (BoxId i = 0; i < count; ++i) {
        for (std::size_t k = 0; k < dimension(); ++k)
          find_next(first + i, k, hashes[i * dimension() + k]);
      }
    }
  }

  bool follows(const Interval* next, const Interval* box, std::size_t axis) const {
    for (std::size_t k = 0; k < dimension(); ++k) {
      if (next[k].lo != (k == axis ? box[k].hi : box[k].lo)) return false;
    }
    return true;
  }

  // True if the box grew.
  bool extend(BoxId id, std::size_t axis) {
    Interval* box = boxes_[id];
    for (bool grew = false;; grew = true) {
      const BoxId next = link(id, axis).next;
      if (next == kNoBox) return grew;
      for (std::size_t k = 0; k < dimension(); ++k) {
        if (k != axis && boxes_[next][k].hi != box[k].hi) return grew;
      }
      box[axis].hi = boxes_[next][axis].hi;
      const BoxId beyond = link(next, axis).next;
      remove(next);
      link(id, axis).next = beyond;
      if (beyond != kNoBox) link(beyond, axis).previous = id;
    }
  }

  void remove(BoxId id) {
    absorbed_[id] = 1;
    for (std::size_t axis = 0; axis < dimension(); ++axis) {
      const Link old = std::exchange(link(id, axis), {});
      if (old.previous != kNoBox) link(old.previous, axis).next = kNoBox;
      if (old.next != kNoBox) link(old.next, axis).previous = kNoBox;
    }
  }

  BoxList& boxes_;
  std::vector<Link> links_;
  std::vector<std::uint8_t> absorbed_;
  std::vector<BoxId> grown_;
};

}  // namespace

void merge_neighbours(BoxList& boxes) {
  if (boxes.size() < 2) return;
  // The links and the table take about as much room as the boxes.
  require_boxes(boxes.size(), boxes.dimension());
  switch (boxes.dimension()) {
    case 2: return Merger<2>(boxes).run();
    case 3: return Merger<3>(boxes).run();
    default: return Merger<0>(boxes).run();
  }
}

}  // namespace pav::algebra
