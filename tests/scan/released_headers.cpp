// The headers of version 0.1 still give their names.
#include "decayscan/io/scan/definition.hpp"
#include "decayscan/io/scan/evaluator.hpp"
#include "decayscan/io/scan/jobs.hpp"
#include "decayscan/io/scan/sampler.hpp"
#include "support/catch.hpp"

namespace decayscan::scan {
namespace {

TEST_CASE("The released headers and target lead from a card to a point") {
  const Card card = read_card(DECAYSCAN_SOURCE_DIR "/examples/mssm_benchmark.toml");
  CHECK(Sampler(card.sampling).values(parse_points("14").ranges().front().first).front() == 1000);
  CHECK(Evaluator(card.definition).particles().size() == card.definition.particles.size());
}

}  // namespace
}  // namespace decayscan::scan
