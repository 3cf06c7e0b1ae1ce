// The parts of ChannelDetails that take a second calculation. Both are computed in double.
#pragma once

#include "evaluation.hpp"

namespace decayscan {

struct DetailsRequest {
  const CompiledModel& model;
  const RunOptions& options;
  const Scheme* scheme;
  const Selection& selection;
  const Theory<double>& theory;
};

/// Splits each correction into its terms of first and of zeroth order in the squared colour coupling.
void add_qcd_parts(const DetailsRequest& request, std::vector<Channel>& channels);

void add_scale_band(const DetailsRequest& request, std::vector<Channel>& channels);

}  // namespace decayscan
