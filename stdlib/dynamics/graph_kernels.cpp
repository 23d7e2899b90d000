// The vector code of a hierarchy. Each step compares one box with a whole group.
#include "stdlib/dynamics/hierarchy.hpp"
#include "stdlib/interval/scratch.hpp"
#include "stdlib/interval/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stdlib/dynamics/graph_kernels.cpp"
#include <hwy/foreach_target.h>

#include "stdlib/interval/vector_interval-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pav::HWY_NAMESPACE {
namespace {

// On ARM, GCC cannot compile the default constructor of a struct of vectors.
template <std::size_t... kIndices>
HWY_INLINE std::array<Intervals, sizeof...(kIndices)> copies_of(
    Intervals a, std::index_sequence<kIndices...> /*indices*/) {
  return {(static_cast<void>(kIndices), a)...};
}

using dynamics::Gap;
using dynamics::Group;
using dynamics::kGroupSize;
using dynamics::Tile;

// `kBounds` is the number of bounds of a box, or 0 if it is known only at run time.
template <std::size_t kBounds>
class Search {
 public:
  Search(const dynamics::Hierarchy& index, const Group& queries, const Group& hull,
         std::uint32_t source, std::vector<Tile>& tiles)
      : index_(index), queries_(queries), hull_(hull), source_(source), tiles_(tiles) {}

  // Returns how many groups were opened.
  std::size_t open(std::uint32_t id, unsigned sources) const {
    const Group& group = index_.groups()[id];
    std::uint64_t bits = 0;
    std::size_t opened = 1;
    if (id < index_.leaf_count()) {
      for (; sources != 0; sources &= sources - 1) {
        const int source = std::countr_zero(sources);
        bits |= std::uint64_t{meeting(group, queries_, source)} << kGroupSize * source;
      }
    } else {
      for (unsigned near = meeting(group, hull_, 0); near != 0; near &= near - 1) {
        const int lane = std::countr_zero(near);
        const unsigned met = sources & meeting(queries_, group, lane);
        if (met == 0) continue;
        const unsigned whole = met & holding(queries_, group, lane);
        for (unsigned rest = whole; rest != 0; rest &= rest - 1)
          bits |= std::uint64_t{1} << (kGroupSize * std::countr_zero(rest) + lane);
        if (met != whole) opened += open(index_.first_child(id) + lane, met - whole);
      }
    }
    if (bits != 0) tiles_.push_back({bits, source_, id});
    return opened;
  }

 private:
  std::size_t bound_count() const { return kBounds != 0 ? kBounds : index_.bound_count(); }

  // The lanes of `group` that pass a test, which is given the first lane of each vector.
  template <class Test>
  static HWY_INLINE unsigned passing(const Group& group, Test test) {
    unsigned lanes = 0;
    HWY_UNROLL(2)
    for (std::size_t i = 0; i < kGroupSize; i += kWidth) lanes |= bits_of(test(i)) << i;
    return lanes & group.lanes;
  }

  // The lanes of `group` that meet one box of `other`: each upper bound reaches the other's lower
  // one. No bound is -inf, and a sum of two doubles has the sign of the exact one.
  HWY_INLINE unsigned meeting(const Group& group, const Group& other, int lane) const {
    return passing(group, [&](std::size_t i) HWY_ATTR {
      Doubles overlap = all(kInfinity);
      HWY_UNROLL(6)
      for (std::size_t k = 0; k < bound_count(); ++k)
        overlap =
            Min(overlap, Add(LoadU(kTag, group.bounds(k) + i), all(other.bounds(k ^ 1)[lane])));
      return Ge(overlap, all(0));
    });
  }

  // Those that hold it. Bounds are compared, since their difference could be inf - inf.
  HWY_INLINE unsigned holding(const Group& group, const Group& other, int lane) const {
    return passing(group, [&](std::size_t i) HWY_ATTR {
      Flags flags = uniform(true);
      HWY_UNROLL(6)
      for (std::size_t k = 0; k < bound_count(); ++k)
        flags = And(flags, Ge(LoadU(kTag, group.bounds(k) + i), all(other.bounds(k)[lane])));
      return flags;
    });
  }

  const dynamics::Hierarchy& index_;
  Group queries_;
  Group hull_;
  std::uint32_t source_;
  std::vector<Tile>& tiles_;
};

std::size_t search_hierarchy(const dynamics::Hierarchy& index, const Group& queries,
                             const Group& hull, std::uint32_t source, std::vector<Tile>& tiles) {
  const std::uint32_t top = index.groups().size() - 1;
  switch (index.bound_count()) {
    case 4: return Search<4>(index, queries, hull, source, tiles).open(top, queries.lanes);
    case 6: return Search<6>(index, queries, hull, source, tiles).open(top, queries.lanes);
    default: return Search<0>(index, queries, hull, source, tiles).open(top, queries.lanes);
  }
}

void close_tile_gaps(const Group& queries, const Group& boxes, std::uint64_t bits,
                     std::size_t bound_count, Gap* gaps) {
  constexpr std::size_t kVectors = kGroupSize / kWidth;
  const Rebind<float, Tag> floats;
  const Rebind<std::int32_t, Tag> words;
  const Rebind<Gap, Tag> halves;
  for (std::size_t k = 0; k < bound_count; k += 2) {
    auto hulls =
        copies_of({all(-kInfinity), all(-kInfinity)}, std::make_index_sequence<kVectors>());
    FlagReader row{LaneMask(bits)};
    HWY_UNROLL(8)
    for (std::size_t source = 0; source < kGroupSize; ++source) {
      const Intervals side{all(queries.bounds(k)[source]), all(queries.bounds(k + 1)[source])};
      HWY_UNROLL(2)
      for (Intervals& hull : hulls)
        hull = choose(row.next(), {Max(hull.neg_lo, side.neg_lo), Max(hull.hi, side.hi)}, hull);
    }
    const auto close = [&](std::size_t bound, std::size_t i, Doubles most) HWY_ATTR {
      const Doubles own = LoadU(kTag, boxes.bounds(bound) + i);
      Gap* const least = gaps + bound * kGroupSize + i;
      // The difference is negative, so rounding it up makes the gap smaller.
      const auto gap = Abs(DemoteTo(floats, IfThenElseZero(Lt(most, own), Sub(most, own))));
      StoreU(Min(LoadU(halves, least), DemoteTo(halves, ShiftRight<16>(BitCast(words, gap)))),
             halves, least);
    };
    HWY_UNROLL(2)
    for (std::size_t i = 0; i < kVectors; ++i)
      close(k, i * kWidth, hulls[i].neg_lo), close(k + 1, i * kWidth, hulls[i].hi);
  }
}

}  // namespace
}  // namespace pav::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pav::dynamics {

std::size_t Hierarchy::link(const Group& queries, std::uint32_t source,
                            std::vector<Tile>& tiles) const {
  if (queries.lanes == 0 || groups_.empty()) return 0;
  Scratch scratch;
  const std::span<double> hull = scratch.filled(bound_count_, -kInfinity);
  for (unsigned lanes = queries.lanes; lanes != 0; lanes &= lanes - 1) {
    for (std::size_t k = 0; k < bound_count_; ++k)
      hull[k] = std::max(hull[k], queries.bounds(k)[std::countr_zero(lanes)]);
  }
  return PAV_AT_SIMD_LEVEL(search_hierarchy)(*this, queries, {hull.data(), 1, 1}, source, tiles);
}

void Hierarchy::close_gaps(const Group& queries, const Tile& tile, Gap* gaps) const {
  PAV_AT_SIMD_LEVEL(close_tile_gaps)
  (queries, groups_[tile.target], tile.bits, bound_count_, gaps);
}

}  // namespace pav::dynamics
#endif
