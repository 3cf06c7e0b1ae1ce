// Parameter points beyond the reference ones.
#pragma once

#include "support/points.hpp"

namespace decayscan::test {

inline const Changes kCkm{{"VCKMIN.1", 0.225}, {"VCKMIN.2", 0.826}, {"VCKMIN.3", 0.159}, {"VCKMIN.4", 0.348}};

/// The MSSM with a complex CKM matrix and mixing between all squark generations.
inline Sample flavoured_mssm() {
  return reference("mssm/mixing")
      .with(kCkm)
      .with({{"MSQ2.2.3", 2e5},
             {"MSU2.1.3", -1e5},
             {"IMMSD2.2.3", 5e4},
             {"MSD2.1.2", 3e4},
             {"TU.2.3", 300},
             {"TD.3.2", -80}});
}

/// A model of tests/data/models, whose own parameters have defaults.
inline Sample exotic(const std::string& name) { return {model(name), reference_input("sm/tab2_Q125"), {{"Q", 500}}}; }

/// A built-in model at the point of its file in examples/.
inline Sample example(const std::string& name) {
  std::string file = name;
  std::ranges::replace(file, '-', '_');
  return {model(name), read_slha(DECAYSCAN_SOURCE_DIR "/examples/" + file + ".slha"), {}};
}

/// Bilinear RPV with a neutrino of 0.05 eV.
inline Sample light_neutrinos() {
  return reference("mssm-brpv/mixing_small")
      .with({{"kappa.1", 0.0052},
             {"kappa.2", -0.0078},
             {"kappa.3", 0.0098},
             {"D_L.1", 5.9},
             {"D_L.2", -9.8},
             {"D_L.3", 13.7},
             {"vL.1", 1.9e-4},
             {"vL.2", 3.2e-4},
             {"vL.3", -2.55e-4}});
}

}  // namespace decayscan::test
