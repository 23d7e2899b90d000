// Runs random problems through the interpreter, and checks the boxes that come back.
#pragma once

#include <span>

#include "interpreter/runtime/value.hpp"
#include "tests/unit/builtins/terms.hpp"

namespace pav::testing {

// An axis that a box does not have is the point 0.
using Sides = std::array<Interval, kNames.size()>;
using Boxes = std::vector<Sides>;

// Runs `trial` some number of times, going round the instruction sets. PAV_TRIAL picks one of them.
void for_each_trial(unsigned seed, long quick, const std::function<void(Random&)>& trial);

// The items of a tuple, or else the value alone. One run in four is stopped at a random moment, and
// so is any that goes on for long; the results must be true all the same.
std::vector<Value> run_maybe_stopped(Random& random, const std::string& script);

Boxes boxes_in(const Value& set);
void define_boxes(const std::string& name, const Boxes& boxes, const std::vector<Axis>& axes);
std::string text_of(const Boxes& boxes, const std::vector<Axis>& axes);
std::string text_of(const Point& point);

// Usually around the planted point, or with it on a face.
Sides random_box(Random& random, Generator& generator, const std::vector<Axis>& axes);

// One box, or a few, that hold the planted point and are a few units wide unless they are wild.
Boxes random_domain(Random& random, Generator& generator, const std::vector<Axis>& axes);

// Often a corner, or on a face.
Point point_in(Random& random, const Sides& box);
Point point_in(Random& random, const Boxes& boxes);

Truth lies_in(const Point& point, const Sides& box);
Truth lies_in(const Point& point, const Boxes& boxes);

// That the claim is `expected` at some points of the boxes, and at `special` if they hold it.
void check_boxes(Random& random, const Boxes& boxes, const Claim& claim, Truth expected,
                 const Point& special);

// That (outside, inside, boundary) keeps the guarantee.
void check_paving(Random& random, std::span<const Value> parts, const Boxes& domain,
                  const Claim& claim, const Point& special);

}  // namespace pav::testing
