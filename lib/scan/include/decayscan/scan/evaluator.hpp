#pragma once

#include <optional>

#include "decayscan/calculator.hpp"
#include "decayscan/scan/settings.hpp"

namespace decayscan::scan {

/// Computes the points of a scan. Thread-safe.
class Evaluator {
 public:
  explicit Evaluator(const Definition& definition) : Evaluator(definition, parse_model(definition.model), {}) {}
  /// `places` says for messages where each parameter is set.
  Evaluator(const Definition& definition, const Model& model, const std::vector<Location>& places);

  /// How the base file was read.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Named as the base file numbers them: by mass or by flavour.
  [[nodiscard]] const std::vector<ParticleInfo>& particles() const { return particles_; }

  /// A bad point gets a status and a reason.
  [[nodiscard]] PointRecord operator()(PointInput input) const;

 private:
  [[nodiscard]] PointResult compute(const PointInput& input) const;
  void restrict(PointResult& result) const;

  Model model_;
  Options options_;
  std::vector<std::string> parameters_;
  std::vector<ParticleInfo> particles_;
  ScanSettings settings_;
  /// Empty if each point has its own file.
  std::optional<Calculator> calculator_;
  std::vector<std::string> notes_;
};

}  // namespace decayscan::scan
