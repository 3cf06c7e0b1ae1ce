// Widths as tab-separated text.
#pragma once

#include <string>
#include <string_view>

#include "decayscan/result.hpp"

namespace decayscan {

inline constexpr std::string_view tsv_header =
    "parent\tdaughter1\tdaughter2\tlo\tnlo\tnlo_squared\tbranching_ratio\trel_error\tprecision\tstatus\tasymmetry";

/// One row under `tsv_header`, without a line end.
std::string tsv_row(const Channel& channel);

bool has_details(const Channel& channel);

/// Further columns for kOptionalDetails, each after a tab.
std::string tsv_details_header();
std::string tsv_details(const Channel& channel);

/// The last two columns of `--format tsv`, each after a tab. They follow all others, which so keep their places.
inline constexpr std::string_view tsv_width_header = "\twidth\tflags";
std::string tsv_width(const Channel& channel);

/// The columns of `--format decays`.
inline constexpr std::string_view decays_header =
    "parent\tdaughters\tlo\twidth\tbranching_ratio\trel_error\tstatus\tflags";

/// One row under `decays_header`, without a line end.
std::string decays_row(const Channel& channel);
std::string decays_row(const OtherChannel& channel);
/// All rows of a point by parent: its `channels`, then its `other_channels`.
std::vector<std::string> decays_rows(const PointResult& result);

/// Enough digits to read the same number back: 17 for double, 36 for quad.
std::string all_digits(const Quad& value, Precision precision);

}  // namespace decayscan
