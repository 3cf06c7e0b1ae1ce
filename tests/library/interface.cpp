// What a user of decayscan.hpp does, with no other header of ours.
#include <decayscan/decayscan.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan {
namespace {

const std::string kSm = DECAYSCAN_SOURCE_DIR "/examples/sm.slha";

const Model& sm() {
  static const Model model = load_model("sm");
  return model;
}

Channel top_decay(const std::map<std::string, double>& values, Precision precision) {
  const PointResult result = compute_widths(sm(), load_input(sm(), kSm), values, {precision, 1e-6, {6}});
  const Channel* channel = find_channel(result, 6, 24, 5);
  if (channel == nullptr) throw std::runtime_error("no t -> b W+ " + result.reason);
  return *channel;
}

TEST_CASE("compute_widths gives each value to its own key") {
  const Calculator calculator(sm(), load_input(sm(), kSm), {{"m_t", {}}, {"alpha_s_mZ", {}}}, {.parents = {6}});
  const PointResult result = calculator.compute(std::array{180.0, 0.11});
  const Channel* expected = find_channel(result, 6, 5, 24);
  REQUIRE(expected != nullptr);
  CHECK(top_decay({{"m_t", 180}, {"alpha_s_mZ", 0.11}}, Precision::automatic).nlo == expected->nlo);
  CHECK(top_decay({{"m_t", 180}}, Precision::automatic).nlo != expected->nlo);
  CHECK(find_channel(result, 6, 5, -24) == nullptr);
  CHECK(find_channel(result, 25, 5, -5) == nullptr);
}

TEST_CASE("the chosen precision is the one that computes") {
  const Channel rough = top_decay({}, Precision::double_precision), fine = top_decay({}, Precision::quad);
  CHECK(rough.precision == Precision::double_precision);
  CHECK(fine.precision == Precision::quad);
  CHECK(fine.rel_error < 1e-6 * rough.rel_error);
  CHECK(magnitude(Quad(rough.nlo - fine.nlo)) <= rough.rel_error * magnitude(std::max(fine.lo, fine.nlo)));
}

TEST_CASE("bad input throws, and a bad point does not") {
  const Input input = load_input(sm(), kSm);
  CHECK_THROWS_AS(load_model("no-such-model"), InputError);
  CHECK_THROWS_AS(load_input(sm(), kSm + ".absent"), InputError);
  CHECK_THROWS_AS(compute_widths(sm(), input, {{"m_top", 170}}), InputError);
  CHECK_THROWS_AS(compute_widths(sm(), input, {{"u_factors", 17}}), InputError);
  const Calculator calculator(sm(), input, {{"m_t", {}}});
  CHECK_THROWS_AS(calculator.compute(), std::invalid_argument);
  CHECK_THROWS_AS(calculator.compute(std::array{170.0, 171.0}), std::invalid_argument);

  CHECK(calculator.compute(std::array{std::nan("")}).status == PointStatus::bad_parameter);
  const PointResult result = compute_widths(sm(), input, {{"lambda", -0.1}});
  CHECK(result.status != PointStatus::ok);
  CHECK_FALSE(result.reason.empty());
  CHECK(result.channels.empty());
}

TEST_CASE("load_input refuses a broken line that would count as zero") {
  const test::Scratch scratch;
  const std::string path = scratch.write("broken.slha", "Block YU Q= 173\n 3 3 0.94\n 2 two 0.003\n");
  CHECK_THROWS_AS(load_input(sm(), path), InputError);
}

}  // namespace
}  // namespace decayscan
