#include "table/details.hpp"

#include <algorithm>

#include "running/running.hpp"
#include "theory/overlap.hpp"

namespace decayscan {
namespace {

const Channel* find_row(const std::vector<Channel>& channels, const Codes& codes) {
  const auto found = std::ranges::lower_bound(channels, codes, {}, codes_of<Channel>);
  return found != channels.end() && codes_of(*found) == codes ? &*found : nullptr;
}

double overlap(const Field<double>& a, const Field<double>& b) {
  double sum = 0;
  for (const auto& x : a.shares) {
    for (const auto& y : b.shares) sum += x.multiplet == y.multiplet ? std::abs(x.value) * std::abs(y.value) : 0;
  }
  return sum;
}

/// For each code of `theory`, that of the same state in `other`, where the order of the masses may differ.
std::map<int, int> matching_codes(const Theory<double>& theory, const Theory<double>& other) {
  std::map<int, std::vector<int>> families;
  for (int f = 0; f < theory.size(); ++f) {
    if (theory.field(f).is_physical() && f <= theory.conjugate(f)) families[theory.field(f).family].push_back(f);
  }
  std::map<int, int> codes;
  for (const auto& [family, fields] : families) {
    std::vector<std::vector<double>> overlaps;
    for (const int f : fields) {
      overlaps.emplace_back();
      for (const int g : fields) overlaps.back().push_back(overlap(theory.field(f), other.field(g)));
    }
    const std::vector<int> partners = match_by_overlap(overlaps);
    for (std::size_t k = 0; k < fields.size(); ++k) {
      const int partner = fields[partners[k]];
      codes[theory.external(fields[k]).pdg] = other.external(partner).pdg;
      codes[theory.external(theory.conjugate(fields[k])).pdg] = other.external(other.conjugate(partner)).pdg;
    }
  }
  return codes;
}

void add_band_edge(const DetailsRequest& request, double factor, double ChannelDetails::*edge,
                   std::vector<Channel>& channels) {
  RunOptions options = request.options;
  if (options.loop_scale) *options.loop_scale *= factor;
  Point<double> point = run_to_scale(request.model, request.theory.spectrum().point, factor);
  // A parameter with an on-shell counter-term does not run.
  for (const int element : request.scheme != nullptr ? request.scheme->elements() : std::vector<int>()) {
    point.parameters[element] = request.theory.spectrum().point.parameters[element];
  }
  const Evaluation<double> shifted(request.model, find_spectrum(request.model, point), options, request.scheme);
  const std::map<int, int> codes = matching_codes(request.theory, shifted.theory());
  const auto counterpart = [&](const Channel& channel) {
    const auto [low, high] = std::minmax(codes.at(channel.daughters[0]), codes.at(channel.daughters[1]));
    return Codes{codes.at(channel.parent), low, high};
  };
  Selection selection;
  for (const Channel& channel : channels) {
    selection.parents.insert(codes.at(channel.parent));
    selection.channels.insert(counterpart(channel));
  }
  const std::vector<Channel> rows = shifted.widths(shifted.decays(selection));
  for (Channel& channel : channels) {
    const Channel* row = find_row(rows, counterpart(channel));
    channel.details.*edge = row != nullptr ? static_cast<double>(row->nlo) : 0;
  }
}

}  // namespace

// Relative to the LO width the correction is linear in the squared coupling, at fixed external states.
void add_qcd_parts(const DetailsRequest& request, std::vector<Channel>& channels) {
  Spectrum<double> spectrum = request.theory.spectrum();
  const auto& factors = request.model.fields.factors();
  // Where colour is part of a larger group, its coupling also sets the masses of vectors.
  if (std::ranges::count(factors, true, &GaugeFactor::holds_colour) > 1) return;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    if (!factors[k].holds_colour) continue;
    if (factors[k].n > 3) return;
    for (const auto& term : request.model.lagrangian.coupling[k][k].terms()) {
      if (!term.symbols.empty()) spectrum.point.parameters[element_of(term.symbols[0])] /= 2;
    }
  }
  const Evaluation<double> weaker(request.model, std::move(spectrum), request.options, request.scheme,
                                  &request.theory.externals());
  const std::vector<Channel> rows = weaker.widths(weaker.decays(request.selection));
  for (Channel& channel : channels) {
    const Channel* row = find_row(rows, codes_of(channel));
    if (row == nullptr || row->lo == 0 || channel.lo == 0) continue;
    channel.details.qcd = static_cast<double>((channel.nlo - channel.lo * row->nlo / row->lo) * 4 / 3);
    channel.details.electroweak = static_cast<double>(channel.nlo - channel.lo) - channel.details.qcd;
  }
}

void add_scale_band(const DetailsRequest& request, std::vector<Channel>& channels) {
  for (const auto& [factor, edge] :
       {std::pair(0.5, &ChannelDetails::nlo_half_scale), {2.0, &ChannelDetails::nlo_double_scale}}) {
    try {
      add_band_edge(request, factor, edge, channels);
    } catch (const PointFailure&) {
      // The point itself is sound, and this edge of its band stays NaN.
      continue;
    }
  }
}

}  // namespace decayscan
