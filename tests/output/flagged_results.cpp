// How each format shows widths and flags, for a result that is made by hand.
#include "decayscan/decayscan.hpp"
#include "decayscan/io/slha_output.hpp"
#include "decayscan/io/tsv.hpp"
#include "lines.hpp"
#include "support/catch.hpp"
#include "width_table.hpp"

namespace decayscan {
namespace {

using enum ChannelStatus;

Flags flags_of(std::initializer_list<ChannelStatus> statuses) {
  Flags flags;
  for (const ChannelStatus status : statuses) flags.add(status);
  return flags;
}

/// Of a Higgs boson whose total is 8 GeV.
Channel channel_to(int code, double lo, double nlo, double width, Flags flags) {
  flags.add(uncertain_total);
  return {.parent = 25,
          .daughters = {-code, code},
          .lo = lo,
          .nlo = nlo,
          .branching_ratio = width / 8,
          .status = flags.gravest(),
          .width = width,
          .flags = flags};
}

PointResult flagged_result() {
  PointResult result;
  result.channels = {channel_to(15, 1, 1.5, 2 - 3e-7, {}), channel_to(13, 1e-7, 2e-7, 1e-7, flags_of({coulomb})),
                     channel_to(11, 3e-7, 4e-7, 2e-7, {}),
                     channel_to(5, 9, -1, 6, flags_of({large_correction, negative}))};
  result.particles = {{25, 125, 10 + 4e-7, 8, 125, flags_of({large_correction, negative})}};
  return result;
}

std::string slha_of(const PointResult& result) {
  const TextFile input = read_text_file(DECAYSCAN_SOURCE_DIR "/tests/cli/sm.slha");
  return write_slha(load_model("sm"), input, result).text;
}

TEST_CASE("The table for people sums each column, and shows every flag") {
  const std::string table = app::width_table(flagged_result(), ParticleNames(load_model("sm").particles()), {}, false);
  CHECK(line_with(table, "bbar") == Words{"bbar", "b", "9.00000e+00", "-1.00000e+00", "-111.11%", "6.00000e+00",
                                          "0.75000", "0e+00", "negative,large_correction,uncertain_total"});
  CHECK(line_with(table, "more") == Words{"2", "more,", "which", "--all", "lists", "4.00000e-07", "6.00000e-07",
                                          "+50.00%", "3.00000e-07", "3.75e-08", "coulomb,uncertain_total"});
  CHECK(line_with(table, "  total") ==
        Words{"total", "1.00000e+01", "5.00001e-01", "-95.00%", "8.00000e+00", "1.00000", "negative,large_correction"});
  CHECK(line_with(table, "lifetime").back() == "(negative,large_correction)");
}

TEST_CASE("Rows of TSV fit their headers, and end in the flags") {
  const Channel channel = flagged_result().channels.back();
  const std::string flags = "negative,large_correction,uncertain_total";
  CHECK(occurrences(tsv_row(channel), "\t") == 10);
  CHECK(words(tsv_header).size() == 11);
  CHECK(tsv_width(channel) == "\t6.0000000000000000e+00\t" + flags);
  CHECK(decays_row(channel) ==
        "25\t-5 5\t9.0000000000000000e+00\t6.0000000000000000e+00\t7.5000000000000000e-01\t0.00e+00\tnegative\t" +
            flags);
}

TEST_CASE("An SLHA table is made of the widths, and says once that its total is uncertain") {
  PointResult result = flagged_result();
  result.channels.back().branching_ratio = 0.25;
  const std::string text = slha_of(result);
  CHECK(std::stod(line_with(text, "DECAY        25").at(2)) == Approx(8).epsilon(1e-15));
  CHECK(std::stod(line_with(text, "h -> bbar b").at(0)) == Approx(0.75).epsilon(1e-15));
  CHECK(line_with(text, "h -> bbar b").back() == "(negative,large_correction)");
  CHECK(occurrences(text, "uncertain_total") == 1);
  CHECK(occurrences(text, "# h (uncertain_total: negative,large_correction)") == 1);
  CHECK(occurrences(text, "rest on flagged channels: h") == 1);
  CHECK(occurrences(text, "has the status negative: h") == 1);
  CHECK(occurrences(text, "has the status large_correction: h") == 1);
  CHECK(occurrences(text, "has the status coulomb") == 0);
}

TEST_CASE("An SLHA table without flags has no remark") {
  PointResult result = flagged_result();
  result.particles.front().flags = {};
  for (Channel& channel : result.channels) channel.flags = {};
  const std::string text = slha_of(result);
  CHECK(line_with(text, "DECAY        25").back() == "h");
  CHECK(occurrences(text, "flagged") == 0);
}

}  // namespace
}  // namespace decayscan
