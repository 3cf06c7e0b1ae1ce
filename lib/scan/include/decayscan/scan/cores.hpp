// How many threads a rank should run.
#pragma once

#include <bitset>
#include <string>
#include <vector>

#include "decayscan/scan/communicator.hpp"

namespace decayscan::scan {

using CoreSet = std::bitset<1024>;

struct NodeCores {
  /// The cores that this rank may run on, and the same for every rank of its node, itself included.
  CoreSet own;
  std::vector<CoreSet> ranks;
  /// The number of cores that the whole job has on this node.
  int available = 1;
};

struct ThreadPlan {
  int threads = 1;
  /// Empty, unless cores would idle or threads would crowd.
  std::string warning;
};

/// All ranks call it together.
NodeCores find_cores(const Communicator& world);

/// With `requested` 0, one thread for each core, where a core counts in equal parts for the ranks that share it.
ThreadPlan plan_threads(const NodeCores& cores, int requested);

}  // namespace decayscan::scan
