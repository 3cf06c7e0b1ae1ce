// The promise of decayscan.hpp: the same bits from many threads at once as from one.
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <decayscan/decayscan.hpp>
#include <future>
#include <iomanip>
#include <latch>
#include <sstream>

#include "support/catch.hpp"

namespace decayscan {
namespace {

constexpr int kThreads = 6;
const std::string kExamples = DECAYSCAN_SOURCE_DIR "/examples/";

/// Enough digits to tell any two results apart.
std::string digits(const PointResult& result) {
  if (result.channels.empty()) throw std::runtime_error("no channels: " + result.reason);
  std::ostringstream out;
  out << std::setprecision(40);
  for (const Particle& p : result.particles) out << p.pdg << ' ' << p.mass << ' ' << p.width << '\n';
  for (const Channel& c : result.channels) {
    out << c.parent << ' ' << c.daughters[0] << ' ' << c.daughters[1] << ' ' << c.lo << ' ' << c.nlo << ' '
        << c.rel_error << ' ' << to_string(c.status) << '\n';
  }
  return out.str();
}

using Task = std::function<std::string(int)>;
using Texts = std::vector<std::string>;

Texts one_by_one(const Task& task) {
  Texts texts(kThreads);
  tbb::task_arena(1).execute([&] {
    for (int i = 0; i < kThreads; ++i) texts[i] = task(i);
  });
  return texts;
}

Texts all_at_once(const Task& task) {
  std::latch start(kThreads);
  std::vector<std::future<std::string>> futures(kThreads);
  for (int i = 0; i < kThreads; ++i) {
    futures[i] = std::async(std::launch::async, [&, i] {
      start.arrive_and_wait();
      return task(i);
    });
  }
  Texts texts(kThreads);
  for (int i = 0; i < kThreads; ++i) texts[i] = futures[i].get();
  return texts;
}

/// A thread that waits inside one point may take up another here.
Texts nested_in_tbb(const Task& task) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, kThreads);
  Texts texts(kThreads);
  tbb::task_arena(kThreads).execute([&] { tbb::parallel_for(0, kThreads, [&](int i) { texts[i] = task(i); }); });
  return texts;
}

// CTest gives this case a process of its own, so that the threads find the library's caches empty.
TEST_CASE("threads load models and compute at once", "[.cold]") {
  const std::array<std::array<std::string, 2>, 3> points{
      {{"sm", "sm.slha"}, {"thdm-ii", "thdm.slha"}, {"sm-leptoquark", "sm_leptoquark.slha"}}};
  const Task task = [&](int i) {
    const auto& [name, file] = points[i % points.size()];
    const Model model = load_model(name);
    return digits(compute_widths(model, load_input(model, kExamples + file)));
  };
  const Texts together = all_at_once(task);
  CHECK(together == one_by_one(task));
}

TEST_CASE("threads share one calculator") {
  const Model model = load_model("mssm");
  const Calculator calculator(model, load_input(model, kExamples + "mssm_benchmark.slha"), {{"mu", {}}});
  const Task task = [&](int i) { return digits(calculator.compute(std::array{400.0 + 30 * i})); };
  const Texts together = all_at_once(task), alone = one_by_one(task);
  CHECK(alone[0] != alone[1]);
  CHECK(together == alone);
  CHECK(nested_in_tbb(task) == alone);
}

TEST_CASE("threads share one model and input, in different precisions") {
  const Model model = load_model("sm");
  const Input input = load_input(model, kExamples + "sm.slha");
  const Task task = [&](int i) {
    const Precision precision = i % 2 == 0 ? Precision::quad : Precision::double_precision;
    return digits(compute_widths(model, input, {{"m_t", 170 + i}}, {precision, 1e-6, {6}}));
  };
  const Texts together = all_at_once(task);
  CHECK(together == one_by_one(task));
}

TEST_CASE("threads call the loop functions at once") {
  const Task task = [](int i) {
    std::ostringstream out;
    out << std::setprecision(40);
    // From small momenta to above the thresholds, so that each method has its turn.
    for (int power = -30; power < 8; ++power) {
      const double p_sq = std::ldexp(1.0 + i, power);
      out << two_point(p_sq, 1.0, 2.0, 1.0).b1.value
          << three_point<double>({p_sq / 7, p_sq / 5, p_sq, 1, 2, 3}, 1, 1e-12).c12.value
          << three_point<Quad>({p_sq / 7, p_sq / 5, p_sq, 1, 2, 3}, 1, 1e-26).c12.value.real();
    }
    return out.str();
  };
  const Texts together = all_at_once(task);
  CHECK(together == one_by_one(task));
}

}  // namespace
}  // namespace decayscan
