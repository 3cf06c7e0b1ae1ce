// What a scan sets on top of its input, and the options that result.
#pragma once

#include "decayscan/calculator.hpp"
#include "decayscan/scan/sampler.hpp"

namespace decayscan::scan {

/// The parameters of a scan that the model knows, and the scan's `defaults` unless they are this version's.
class ScanSettings {
 public:
  /// `places` says for messages where each parameter is set.
  ScanSettings(const Definition& definition, const Model& model, const std::vector<Location>& places = {});

  [[nodiscard]] const std::vector<Setting>& keys() const { return keys_; }
  /// One for each key, from a value for each of the scan's parameters.
  [[nodiscard]] std::vector<double> values(std::span<const double> parameters) const;

 private:
  std::vector<Setting> keys_;
  /// Of the keys among the scan's parameters.
  std::vector<std::size_t> columns_;
  /// The value of a last key that is no parameter.
  std::optional<double> other_defaults_;
};

/// Reads an SLHA file of a scan. Throws InputError for a broken line in a block that the model reads.
Input input_for(const Model& model, const TextFile& file);

/// The options that are the same at all points. Where the others may differ from point to point, as in a scan over
/// files, these are `defaults` and those that the card fixes.
std::vector<OptionValue> constant_options(const Definition& definition, const Model& model, const Sampling& sampling);

}  // namespace decayscan::scan
