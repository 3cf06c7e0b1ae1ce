#include "model/coefficient_list.hpp"

#include <algorithm>

namespace decayscan {

int CoefficientList::add(const Polynomial& p) {
  const auto [entry, is_new] = polynomials_.try_emplace(p, static_cast<int>(polynomials_.size()));
  if (!is_new) return entry->second;
  for (const auto& t : p.terms()) {
    const auto same = [&](const Radical& c) {
      return c.radicand == t.coefficient.radicand && c.ratio == t.coefficient.ratio;
    };
    const auto constant = static_cast<std::size_t>(std::ranges::find_if(constants_, same) - constants_.begin());
    if (constant == constants_.size()) constants_.push_back(t.coefficient);
    terms_.push_back({entry->second, static_cast<int>(constant), symbols_.size(), t.symbols.size()});
    symbols_.insert(symbols_.end(), t.symbols.begin(), t.symbols.end());
  }
  return entry->second;
}

int CoefficientList::multiple(int polynomial, const Rational& factor) {
  const std::tuple key{polynomial, factor.numerator(), factor.denominator()};
  return multiples_.try_emplace(key, static_cast<int>(multiples_.size())).first->second;
}

}  // namespace decayscan
