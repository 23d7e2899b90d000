// Truth values that may be undecided.
#pragma once

namespace pav {

// The result of comparing numbers: proved, refuted or neither.
struct Truth {
  Truth(bool value = false) : is_certain(value), is_possible(value), fallback(value) {}

  // `is_measured` says that a number read from a set is the reason.
  static Truth of(bool is_certain, bool is_possible, bool is_measured) {
    Truth truth(is_certain);
    truth.is_possible = is_possible;
    truth.is_measured = is_measured && !truth.is_decided();
    return truth;
  }

  bool is_decided() const { return is_certain == is_possible; }

  // What `print` and `assert` see. Only a test on a set is true because another is not proved.
  bool as_shown() const { return is_certain || (is_measured && fallback); }

  friend Truth operator!(Truth a) {
    Truth result = of(!a.is_possible, !a.is_certain, a.is_measured);
    result.fallback = !a.fallback;
    return result;
  }
  friend Truth operator&(Truth a, Truth b) {
    Truth result = of(a.is_certain && b.is_certain, a.is_possible && b.is_possible,
                      a.is_measured || b.is_measured);
    result.fallback = a.fallback && b.fallback;
    return result;
  }
  friend Truth operator|(Truth a, Truth b) { return !((!a) & (!b)); }

  bool is_certain;
  bool is_possible;
  // The value if each comparison that is not proved counts as false. It decides where a choice must
  // be made.
  bool fallback;
  bool is_measured = false;
};

}  // namespace pav
