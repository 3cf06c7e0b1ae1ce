#include "concerns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace decayscan {

void Concerns::add(const std::string& text, int code) {
  std::vector<std::string>& names = particles_[text];
  if (std::ranges::count(names, names_.name(code)) == 0) names.push_back(names_.name(code));
}

std::vector<std::string> Concerns::warnings() const {
  std::vector<std::string> all;
  all.reserve(particles_.size());
  for (const auto& [text, names] : particles_) all.push_back(fmt::format("{}: {}", text, fmt::join(names, ", ")));
  return all;
}

}  // namespace decayscan
