#include "stdlib/algebra/contacts.hpp"

#include "stdlib/algebra/box_tree.hpp"
#include "stdlib/algebra/merge.hpp"

namespace pav::algebra {
namespace {

// Full boxes meet in a flat one only where one ends at the very coordinate at which the other
// starts. This is a Bloom filter of those coordinates: it may say yes wrongly, but never no.
class FaceFilter {
 public:
  explicit FaceFilter(const BoxList& boxes)
      : dimension_(boxes.dimension()), words_(boxes.size() * dimension_ / 2 + 1) {
    for (BoxId i = 0; i < boxes.size(); ++i) {
      for (std::size_t k = 0; k < dimension_; ++k) {
        add(hash_coordinate(boxes[i][k].lo, 2 * k));
        add(hash_coordinate(boxes[i][k].hi, 2 * k + 1));
      }
    }
  }

  bool may_abut(const Interval* box) const {
    bool any = false;
    for (std::size_t k = 0; k < dimension_; ++k) {
      any |= has(hash_coordinate(box[k].hi, 2 * k));
      any |= has(hash_coordinate(box[k].lo, 2 * k + 1));
    }
    return any;
  }

 private:
  std::size_t word(std::uint64_t hash) const { return (hash >> 34) * words_.size() >> 30; }
  static std::uint64_t bits(std::uint64_t hash) {
    return std::uint64_t{1} << (hash >> 28 & 63) | std::uint64_t{1} << (hash >> 22 & 63);
  }
  void add(std::uint64_t hash) { words_[word(hash)] |= bits(hash); }
  bool has(std::uint64_t hash) const { return (~words_[word(hash)] & bits(hash)) == 0; }

  std::size_t dimension_;
  std::vector<std::uint64_t> words_;
};

void keep_near(BoxList& boxes, const BoxList& others, const BoxList& other_flats) {
  const FaceFilter faces(others);
  const BoxTree flats(other_flats);
  boxes.keep_if([&](BoxId i) { return faces.may_abut(boxes[i]) || flats.meets(boxes[i]); });
}

}  // namespace

void keep_possible_contacts(BoxList& a, BoxList& b) {
  const BoxList flat_a = a.take_flats();
  const BoxList flat_b = b.take_flats();
  // Each turn has a smaller filter, and so removes the mistakes of the turn before.
  for (int turn = 0; turn < 2; ++turn) {
    keep_near(a, b, flat_b);
    keep_near(b, a, flat_a);
  }
  a.append(flat_a);
  b.append(flat_b);
}

}  // namespace pav::algebra
