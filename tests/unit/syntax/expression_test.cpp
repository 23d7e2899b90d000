#include <doctest/doctest.h>

#include "interpreter/syntax/parser.hpp"
#include "tests/unit/syntax/show.hpp"

namespace pav::testing {
namespace {

void expect(const std::string& text, const std::string& tree) {
  CAPTURE(text);
  CHECK(show_expression(text) == tree);
}

TEST_CASE("operators bind as the manual's table says") {
  expect("a or b and not c = d", "(a or (b and (not {c = d})))");
  expect("not not a", "(not (not a))");
  expect("1 <= r < 2 == s != t", "{1 <= r < 2 = s != t}");
  expect("i in 1..k - 1", "{i in (1 .. (k - 1))}");
  expect("a | b \\ c & d + e", "(a | b \\ (c & (d + e)))");
  expect("a - b + c * d / e", "(a - b + (c * d / e))");
  expect("a - (b - c)", "(a - (b - c))");
  expect("(a < b) < c", "{{a < b} < c}");
  expect("-x^2", "(neg (x ^ 2))");
  expect("-a * -b", "((neg a) * (neg b))");
  expect("2^-2*4", "((2 ^ (neg 2)) * 4)");
  expect("a^b^c", "(a ^ (b ^ c))");
  expect("f . g x . h", "(f . ((apply g x) . h))");
  expect("sin x^2", "((apply sin x) ^ 2)");
}

TEST_CASE("a bracket with no space before it binds tightest") {
  expect("f x y", "(apply f x y)");
  expect("f -1", "(f - 1)");
  expect("print lo(v)", "(apply print (apply lo v))");
  expect("print lo (v)", "(apply print lo v)");
  expect("lo b[v]", "(apply lo (index b v))");
  expect("f [0, 1]", "(apply f (interval 0 1))");
  expect("(hull removed)[x]", "(index (apply hull removed) x)");
  expect("f(a)[1][2](b)", "(apply (index (index (apply f a) 1) 2) b)");
  expect("f(a, b)", "(apply f (tuple a b))");
  expect("f()", "(apply f (tuple))");
  expect("save \"f\"(a, b)", "(apply save 'f' (tuple a b))");
}

TEST_CASE("tuples and comprehensions") {
  expect("((a))", "a");
  expect("(a,)", "(tuple a)");
  expect("(a, b,)", "(tuple a b)");
  expect("f(e for i in t)", "(apply f (for i : t always e))");
  expect("(e for (a, _) in t if c for j in f a)", "(for (tuple a _) j : t c (apply f a) always e)");
  expect("(p[i] in d for i in 1..n)", "(for i : (1 .. n) always {(index p i) in d})");
  expect("(if a then b else c for i in t if i in u)", "(for i : t {i in u} (if a b c))");
}

TEST_CASE("`<` opens parameters only when a `>` closes them") {
  expect("f<a, b> c", "(apply f (tuple a b) c)");
  expect("g f<a>(b)", "(apply g (apply f a b))");
  expect("trace<P<0.5>>", "(apply trace (apply P 0.5))");
  expect("pave<exists<t in [-3, 1]> curve, 0.0001> b",
         "(apply pave (tuple (apply exists {t in (interval (neg 3) 1)} curve) 0.0001) b)");
  expect("f<(a > b), not c>", "(apply f (tuple {a > b} (not c)))");
  expect("f<if x<1 then a else b>", "(apply f (if {x < 1} a b))");
  expect("f<let a = 1; b = 2 in a>", "(apply f (let a b : 1 2 a))");
  expect("fold<fn (a, b) -> a + b, 0>", "(apply fold (tuple (fn (tuple a b) -> (a + b)) 0))");
  expect("first<2 and third>2", "({first < 2} and {third > 2})");
  expect("a < b > c", "{a < b > c}");
  expect("a<b<c", "{a < b < c}");
  expect("x<-1", "{x < (neg 1)}");
  expect("(a<b) > c", "{{a < b} > c}");
  expect("if a<b then c>d else e", "(if {a < b} {c > d} e)");
  expect("if c then a<b else d>e", "(if c {a < b} {d > e})");
  expect("(a<b for i in t if c>d)", "(for i : t {c > d} {a < b})");
  expect("f⟨x ≤ 1 ∧ y > 2⟩", "(apply f ({x <= 1} and {y > 2}))");
}

TEST_CASE("let, if and fn reach to the right") {
  expect("let a = 2; twice x = a * x; a = 10 in twice a",
         "(let a twice a : 2 (fn:twice x -> (a * x)) 10 (apply twice a))");
  expect("let (a, _) = t; in a in b", "(let (tuple a _) : t {a in b})");
  expect("let f<k> x = k in f", "(let f : (fn:f <k> x -> k) f)");
  expect("let c = x = 1 in c", "(let c : {x = 1} c)");
  expect("let a = let b = 1 in b in a", "(let a : (let b : 1 b) a)");
  expect("let a = if x in d then y in d else z in a", "(let a : (if {x in d} {y in d} z) a)");
  expect("let c = forall<t in d> e in c", "(let c : (apply forall {t in d} e) c)");
  expect("let f = fn x -> x in f", "(let f : (fn x -> x) f)");
  expect("fn a b -> a or b", "(fn a b -> (a or b))");
  expect("1 + if c then 2 else 3 * 4", "(1 + (if c 2 (3 * 4)))");
  expect("f . fn x -> x", "(f . (fn x -> x))");
}

TEST_CASE("numerals, points and strings") {
  expect("f .5", "(apply f .5)");
  expect("f.g", "(f . g)");
  expect("1..10", "(1 .. 10)");
  expect("1. + 1.e3 + 1e-3 + 2E+4 + 1e−2", "(1. + 1.e3 + 1e-3 + 2E+4 + 1e-2)");
  expect(R"("a\"b\\\n// é")", "'a\"b\\\n// é'");
  const Source source{"", "0x1.8p+1"};
  CHECK(parse_expression(&source).number.lo() == 3);
}

TEST_CASE("names and the paper's symbols") {
  expect("X' 𝕂₁ ε C̄₂ _a inner int1", "(apply X' 𝕂₁ ε C̄₂ _a inner int1)");
  expect("e\u0301", "\u00e9");
  expect("map* f (map** g K) * map", "((apply map* f (apply map** g K)) * map)");
  expect("mymap*2", "(mymap * 2)");
  expect("x ∈ [−2, 2]", "{x in (interval (neg 2) 2)}");
  expect("a ∪ b ∩ c × d ∘ e", "(a | (b & (c * (d . e))))");
  expect("¬a ∨ b ≠ ∅ ∧ π ≥ ∞", "((not a) or ({b != empty} and {pi >= inf}))");
  expect("∀⟨t ∈ d⟩ ∃<u ∈ d>", "(apply forall {t in d} (apply exists {u in d}))");
  expect("fn π₁ → π₁", "(fn π₁ -> π₁)");
  expect("a\u00a0+\tb", "(a + b)");
}

TEST_CASE("a span covers its operands' brackets") {
  const Source source{"", " (f)(x) + (b) "};
  const auto text = [&](Span span) {
    return source.text.substr(span.begin, span.end - span.begin);
  };
  const Expr sum = parse_expression(&source);
  CHECK(text(sum.span) == "(f)(x) + (b)");
  CHECK(text(sum.operands[0].span) == "(f)(x)");
  CHECK(text(sum.operators[0].span) == "+");
  CHECK(text(sum.operands[1].span) == "b");
}

}  // namespace
}  // namespace pav::testing
