#include "stdlib/contractor/precision.hpp"

#include "stdlib/base/stop.hpp"
#include "stdlib/interval/kernels.hpp"
#include "stdlib/subpaving/box_kernels.hpp"

namespace pav {
namespace {

class Precision final : public Contractor {
 public:
  explicit Precision(double eps) : eps_(std::max(eps, kSmallest)) {
    needs_.takes_parallelepipeds = true;
  }

  LaneMask contract(const Block& boxes, LaneMask active) const override {
    if (stop_requested()) return {};
    Scratch scratch;
    double* const widths = find_widest_sides(scratch, boxes).hi;
    // The column {widths, widths} stands for [-width, width].
    return active -
           kernels().test({widths, widths}, {-kInfinity, eps_, true, false}, boxes.count).contained;
  }

 private:
  double eps_;
};

}  // namespace

ContractorPtr precision_contractor(double eps) { return std::make_shared<Precision>(eps); }

Column find_widest_sides(Scratch& scratch, const Block& boxes) {
  const Column widest = scratch.column(boxes.count);
  box_kernels().find_widest(widest, boxes);
  return widest;
}

}  // namespace pav
