// Decides how finely to cut the hidden domain of a quantifier. A smaller box gets finer pieces, and
// more of them, which is why the contractors converge with no precision to tune.
#pragma once

#include "stdlib/formula/jacobian.hpp"
#include "stdlib/formula/normal_form.hpp"
#include "stdlib/subpaving/box.hpp"

namespace pav {

// A piece has the free sides first, and then one for each hidden variable.
class PieceSplitter {
 public:
  PieceSplitter(const Constraint& body, std::vector<Binder> hidden);

  // The box that a piece is examined for.
  struct Subject {
    std::span<const Interval> sides;
    bool is_group;  // the hull of several boxes, which get their own turn afterwards
  };

  // How many pieces a subject may have.
  double most_pieces(const Subject& subject) const;

  // For each piece, the position of the side to cut, or `Axes::kAbsent` if it is fine enough.
  void choose_sides(const Block& pieces, std::span<const Subject> subjects,
                    std::span<std::size_t> chosen) const;

 private:
  // Writes in `hi`, for each hidden side, the most that it makes an undecided formula vary, over
  // how much the subject does. Returns the lanes where slopes cannot tell.
  LaneMask compare_variations(const Block& pieces, std::span<const Subject> subjects,
                              Columns ratios) const;

  std::vector<Binder> hidden_;
  bool has_opaque_parts_ = false;
  std::vector<Atom> atoms_;
  Jacobian slopes_;
};

}  // namespace pav
