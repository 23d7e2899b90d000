#include "tests/unit/models/support.hpp"

using namespace pav;
using namespace pav::testing;

namespace {

// Both programs accept this. At x = 2, the left side is -2 in 0.4 and -18 in 1.1.
std::string doubtful(const std::string& variables = "", const std::string& sections = "") {
  return "Variables x in [0, 9]" + variables + ";\nConstraints 12/-x*3 <= 0;\n" + sections;
}

void check_reading(const Model& model, ModelFormat format, const std::string& warning = "") {
  CHECK(model.format == format);
  const Interval left = residuals(model, Point(model.domain.sides.size(), 2)).at(0);
  CHECK(left == Interval::point(format == ModelFormat::RealPaver04 ? -2 : -18));
  CHECK(places_warned_of(model) == warning);
}

}  // namespace

TEST_CASE("one form that only RealPaver 1.1 accepts decides") {
  for (const char* variable :
       {", y real in [0, 1]", ", y integer in [0, 1]", ", y binary", ", int binary",
        ", y in {1, 2}", ", y in [0, +inf]", ", y in [0, 1] tol(0.1, 0.1)", ", y in [0, PI]",
        ", y in [0, 1e3]", ", y in [0, 1.]", ", phi in [0, 1]", ", pred in [0, 1]", " # note\n"}) {
    CAPTURE(std::string(variable));
    check_reading(read(doubtful(variable)), ModelFormat::RealPaver11);
  }
  for (const char* section :
       {"Constraints x == 1;", "Constraints x in [0, 1];", "Constraints abs(x) <= 1;",
        "Constraints |x| <= 1;", "Constraints x^0.5 <= 1;", "Constraints x^(2) <= 1;",
        "Constraints x <= 1 -> x <= 2;", "Constants c = 2*[0, 1];", "Aliases a = x;"}) {
    CAPTURE(std::string(section));
    check_reading(read(doubtful("", section)), ModelFormat::RealPaver11);
  }
}

TEST_CASE("one form that only RealPaver 0.4 accepts decides") {
  for (const char* variable :
       {", binary in [0, 1]", ", int binary in [0, 1]", ", real tol in [0, 1]",
        ", integer in [0, 1]", ", real y in [0, 1]", ", $y in [0, 1]", ", y[1, 2] in [0, 1]",
        ", y in [0, +oo]", ", y in [0..1]", ", y in [0, @pi]", ", y in [0, succ 1]", " % note\n",
        " /* note */"}) {
    CAPTURE(std::string(variable));
    check_reading(read(doubtful(variable)), ModelFormat::RealPaver04);
  }
  for (const char* section :
       {"Constraints x = 1;", "constraints x <= 1;", "Constraints _a: x <= 1;",
        "Constraints x**2 <= 1;", "Constraints atan(x) <= 1;", "Output digits = 3;",
        "Constants c = [0, 1]; Constraints x in c;",
        "Constants inf = 3; Constraints x = 1 - inf;"}) {
    CAPTURE(std::string(section));
    check_reading(read(doubtful("", section)), ModelFormat::RealPaver04);
  }
}

TEST_CASE("where the file does not decide, a difference is warned of") {
  check_reading(read(doubtful()), ModelFormat::RealPaver04, "2:15");
  check_reading(read(doubtful("", "Constraints x == 1; % mixed")), ModelFormat::RealPaver11,
                "2:15");
  const std::string head = "Variables x in [0, 9]; Constraints ";
  CHECK(places_warned_of(read(head + "1/+x/2 <= 0;")) == "1:37");
  for (const char* same : {"12/-(x*3)", "12/(-x)*3", "12*-x/3", "-x*3/2", "12/-x + 3", "2^-x*3"})
    CHECK(places_warned_of(read(head + same + " <= 0;")) == "");
}

TEST_CASE("a version that is given decides") {
  for (const ModelFormat version : {ModelFormat::RealPaver04, ModelFormat::RealPaver11})
    check_reading(read_model(keep_source({"model", doubtful(" # note\n")}), version), version);
  CHECK_THROWS_AS(
      read_model(keep_source({"model", "variables x; minimize x"}), ModelFormat::RealPaver11),
      ScriptError);
}
