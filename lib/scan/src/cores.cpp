#include "decayscan/scan/cores.hpp"

#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <fstream>
#include <thread>

namespace decayscan::scan {
namespace {

CoreSet affinity([[maybe_unused]] pid_t process) {
  CoreSet cores;
#ifdef __linux__
  cpu_set_t mask;
  if (sched_getaffinity(process, sizeof mask, &mask) == 0) {
    for (std::size_t core = 0; core < cores.size(); ++core) cores[core] = CPU_ISSET(core, &mask) != 0;
    return cores;
  }
#endif
  const std::size_t count = std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, cores.size());
  return cores.set() >> (cores.size() - count);
}

/// A container's limit on CPU time, in cores.
int container_quota() {
  long quota = 0, period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period) || quota <= 0 || period <= 0) return INT_MAX;
  return static_cast<int>((quota + period - 1) / period);
}

/// Slurm need not confine a job to the cores that it has allocated.
int slurm_allocation() {
  const char* text = std::getenv("SLURM_CPUS_ON_NODE");
  const long cores = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  return cores > 0 ? static_cast<int>(cores) : INT_MAX;
}

CoreSet union_of(const std::vector<CoreSet>& sets) {
  CoreSet all;
  for (const CoreSet& set : sets) all |= set;
  return all;
}

}  // namespace

NodeCores find_cores(const Communicator& world) {
  NodeCores cores;
  cores.own = affinity(0);
  for (const Bytes& bytes : world.gather_on_node(pack(cores.own))) cores.ranks.push_back(unpack<CoreSet>(bytes));
  // The launcher binds its ranks, but not itself.
  const CoreSet reachable = union_of(cores.ranks) | affinity(world.has_launcher() ? getppid() : 0);
  cores.available = std::min({static_cast<int>(reachable.count()), container_quota(), slurm_allocation()});
  return cores;
}

ThreadPlan plan_threads(const NodeCores& cores, int requested) {
  double share = 0;
  for (std::size_t core = 0; core < cores.own.size(); ++core) {
    if (!cores.own[core]) continue;
    share += 1.0 / static_cast<double>(std::ranges::count_if(cores.ranks, [&](const auto& set) { return set[core]; }));
  }
  const auto used = static_cast<int>(union_of(cores.ranks).count());
  share *= std::min(1.0, static_cast<double>(cores.available) / used);
  ThreadPlan plan{requested > 0 ? requested : std::max(1, static_cast<int>(share + 1e-6)), ""};
  if (used < cores.available && (requested == 0 || requested > share)) {
    plan.warning = fmt::format(
        "the ranks are bound to {} of this node's {} cores, so the others idle; start more ranks, or give mpirun "
        "--bind-to none",
        used, cores.available);
  } else if (requested > static_cast<int>(cores.own.count())) {
    plan.warning = fmt::format("{} threads share the {} cores of their rank", requested, cores.own.count());
  }
  return plan;
}

}  // namespace decayscan::scan
