// The boxes that an overlay has found so far, and the mending of those that its cuts went through.
#pragma once

#include <vector>

#include "stdlib/algebra/cut.hpp"

namespace pav::algebra {

// The boxes of the two operands that a piece comes from. Pieces are mended only with their own
// kin, so that a box which the operation leaves alone comes out whole. A piece with no origin comes
// from several boxes, and may join any other.
struct Origin {
  BoxId a = kNoBox;
  BoxId b = kNoBox;

  bool is_known() const { return a != kNoBox; }
  bool operator==(const Origin&) const = default;
};

class Pieces {
 public:
  explicit Pieces(std::size_t dimension) : boxes_(dimension) {}

  BoxList& boxes() { return boxes_; }
  BoxId size() const { return boxes_.size(); }

  // How many pieces with no origin have ever been added.
  std::size_t strays() const { return strays_; }

  Interval* add(Origin origin) {
    origins_.push_back(origin);
    strays_ += origin.is_known() ? 0 : 1;
    return boxes_.add();
  }
  void truncate(BoxId count) {
    boxes_.truncate(count);
    origins_.resize(count);
  }

  // Joins pieces across `cut`. Those from `first` to `middle` are below it, and the rest above.
  void mend(Cut cut, BoxId first, BoxId middle);

  // Replaces the pieces from `first` on, which fill the cell, by the cell, unless too many of them
  // would be parted for good from the rest of their boxes in `a` and `b`.
  void collapse(const Interval* cell, BoxId first, const BoxList& a, const BoxList& b);

 private:
  // A piece that lies against a cut, and one coordinate to tell most such apart.
  struct Face {
    double key;
    BoxId piece;
  };

  BoxList boxes_;
  std::vector<Origin> origins_;
  std::size_t strays_ = 0;
  std::vector<Face> below_;
  std::vector<Face> above_;
  std::vector<BoxId> absorbed_;
};

}  // namespace pav::algebra
