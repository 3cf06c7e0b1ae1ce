// Seeded parameter points at which rounding errors are large.
#pragma once

#include <random>

#include "support/samples.hpp"

namespace decayscan::test {

struct StressPoint {
  Sample sample;
  std::vector<int> parents;
};

using Random = std::mt19937_64;

struct StressFamily {
  std::string name;
  StressPoint (*draw)(Random&);
};

/// The first family, "ordinary MSSM", has nothing special.
const std::vector<StressFamily>& stress_families();

}  // namespace decayscan::test
