#pragma once

#include <memory>
#include <string>
#include <vector>

namespace decayscan {

struct ModelSpec;
struct CompiledModel;

struct ParameterInfo {
  std::string name;
  /// Empty for a single number.
  std::vector<int> shape;
  /// Its SLHA address or block; empty if it has none.
  std::string slha;
  std::string description;
  bool fixed_by_tadpoles = false;
};

struct ParticleInfo {
  int pdg = 0;
  std::string name;
  /// The antiparticle's name; empty if the particle is its own antiparticle.
  std::string antiname;
  /// 2s + 1.
  int spin_states = 1;
  /// The dimension of the colour representation, negative for a conjugate one.
  int colour = 1;
  double charge = 0;
};

/// A model with everything derived that does not depend on the parameter point. Cheap to copy, and safe to share
/// between threads.
class Model {
 public:
  /// Throws InputError if the model is inconsistent, for example not gauge invariant.
  explicit Model(const ModelSpec& spec);

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] const std::string& description() const;
  [[nodiscard]] std::vector<ParameterInfo> parameters() const;
  /// By ascending code, without antiparticles.
  [[nodiscard]] std::vector<ParticleInfo> particles() const;
  /// Whether `key` names something that a Setting can address.
  [[nodiscard]] bool has_key(const std::string& key) const;

  [[nodiscard]] const CompiledModel& compiled() const { return *compiled_; }

 private:
  std::shared_ptr<const CompiledModel> compiled_;
};

}  // namespace decayscan
