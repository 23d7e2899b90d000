#include "stdlib/contractor/piece_splitter.hpp"

#include "stdlib/contractor/blocks.hpp"
#include "stdlib/contractor/equations.hpp"
#include "stdlib/subpaving/cutting.hpp"

namespace pav {
namespace {

constexpr double kNearZero = 1e-300;

double width_of(Interval side) { return side.hi - side.lo; }

struct Size {
  double width = 0;
  double share = 0;  // of the distance from the origin
};

Size size_of(std::span<const Interval> sides) {
  Size size;
  for (const Interval side : sides) {
    size.width = std::max(size.width, width_of(side));
    if (side.is_bounded())
      size.share =
          std::max(size.share, width_of(side) / (side.magnitude() + width_of(side) + kNearZero));
  }
  return size;
}

std::vector<Atom> atoms_of(const NormalForm& form, bool& has_opaque_parts) {
  std::vector<Atom> atoms = form.atoms;
  has_opaque_parts = has_opaque_parts || !form.opaque.empty();
  for (const NormalForm& group : form.groups)
    std::ranges::move(atoms_of(group, has_opaque_parts), std::back_inserter(atoms));
  return atoms;
}

}  // namespace

PieceSplitter::PieceSplitter(const Constraint& body, std::vector<Binder> hidden)
    : hidden_(std::move(hidden)),
      atoms_(atoms_of(relax(body, false), has_opaque_parts_)),
      slopes_(formulas_of(atoms_), Regularity::Lipschitz) {}

// With mean-value forms, pieces need only shrink as the square root of the box.
double PieceSplitter::most_pieces(const Subject& subject) const {
  const Size size = size_of(subject.sides);
  const double for_each_variable =
      std::clamp(32 / std::sqrt(std::min(size.width, size.share) + kNearZero), 64.0, 4096.0);
  return for_each_variable * hidden_.size() / (subject.is_group ? 4 : 1);
}

LaneMask PieceSplitter::compare_variations(const Block& pieces, std::span<const Subject> subjects,
                                           Columns ratios) const {
  const std::size_t free_count = subjects[0].sides.size();
  Scratch scratch;
  Evaluation evaluation(scratch, slopes_.tape(), pieces.count);
  load_inputs(evaluation, pieces);
  evaluation.run_all();
  const std::span<double> variations = scratch.array<double>(pieces.count);
  LaneMask blind = has_opaque_parts_ ? pieces.lanes() : LaneMask{};
  for (std::size_t row = 0; row < slopes_.row_count(); ++row) {
    const Verdicts verdicts =
        kernels().test(evaluation[slopes_.value(row)], atoms_[row].range, pieces.count);
    const LaneMask undecided = pieces.lanes() - verdicts.contained - verdicts.disjoint;
    const LaneMask telling = undecided & slopes_.regular_lanes(evaluation, row);
    blind |= undecided - telling;
    std::ranges::fill(variations, kNearZero);
    for (const bool is_hidden : {false, true}) {
      for (const Jacobian::Entry& entry : slopes_.row(row)) {
        const std::size_t axis = pieces.axes->find(slopes_.variables()[entry.column]);
        if ((axis >= free_count) != is_hidden) continue;
        const Column slopes = evaluation[entry.slot], sides = pieces[axis], ratio = ratios[axis];
        for (const std::size_t lane : telling) {
          const double slope = slopes.get(lane).magnitude();
          if (is_hidden) {
            ratio.hi[lane] =
                std::max(ratio.hi[lane], slope * width_of(sides.get(lane)) / variations[lane]);
          } else {
            variations[lane] += slope * width_of(subjects[lane].sides[axis]);
          }
        }
      }
    }
  }
  return blind;
}

void PieceSplitter::choose_sides(const Block& pieces, std::span<const Subject> subjects,
                                 std::span<std::size_t> chosen) const {
  constexpr double kTolerableRatio = 0.25;
  // A formula that hardly depends on the box would otherwise ask for pieces without end.
  constexpr double kFinestShare = 1.0 / 64;
  const std::size_t free_count = subjects[0].sides.size();
  Scratch scratch;
  const Columns ratios = scratch.columns(pieces.axes->dimension(), pieces.count);
  for (std::size_t i = 0; i < hidden_.size(); ++i)
    kernels().fill(ratios[free_count + i], {}, pieces.count);
  const LaneMask blind = compare_variations(pieces, subjects, ratios);
  for (std::size_t lane = 0; lane < pieces.count; ++lane) {
    const Size size = size_of(subjects[lane].sides);
    chosen[lane] = Axes::kAbsent;
    double greatest_urge = 1;
    for (std::size_t axis = free_count; axis < pieces.axes->dimension(); ++axis) {
      const auto& [variable, range, blurs] = hidden_[axis - free_count];
      const Interval side = pieces[axis].get(lane);
      const double whole = width_of(range.enclosure());
      const double coarseness =
          width_of(side) /
          (std::min(size.width, whole < kInfinity ? whole * size.share : size.width) + kNearZero);
      double urge = std::min(ratios[axis].hi[lane] / kTolerableRatio, coarseness / kFinestShare);
      if (blind.has(lane)) urge = std::max(urge, coarseness);
      if (!side.is_bounded() || (variable.is_integer() && !subjects[lane].is_group))
        urge = 2 + width_of(side);
      if (urge > greatest_urge && can_split(side, variable))
        greatest_urge = urge, chosen[lane] = axis;
    }
  }
}

}  // namespace pav
