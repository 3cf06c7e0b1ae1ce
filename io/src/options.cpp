#include "decayscan/io/options.hpp"

#include "decayscan/io/text.hpp"

namespace decayscan {

Precision parse_precision(const std::string& name, const Location& where) {
  for (const Precision precision : {Precision::automatic, Precision::double_precision, Precision::quad}) {
    if (upper_case(name) == upper_case(to_string(precision))) return precision;
  }
  throw InputError(where, "the precision is auto, double or quad, not " + quote(name));
}

double checked_tolerance(double tolerance, const Location& where) {
  if (tolerance > 0 && tolerance < 1) return tolerance;
  throw InputError(where, "the tolerance is a relative error above 0 and below 1");
}

}  // namespace decayscan
