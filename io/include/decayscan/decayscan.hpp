// The public interface of the library; link decayscan::io.
//
// Any number of threads may call its functions and const methods at once, also on the same objects. The results have
// the same bits as on one thread.
#pragma once

#include <map>
#include <string>

#include "decayscan/calculator.hpp"
#include "decayscan/io/fate.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/outside_particles.hpp"
#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/slha.hpp"
#include "decayscan/loops.hpp"

namespace decayscan {

/// Reads an SLHA file as the program does: a broken line in a block that the model reads throws InputError.
Input load_input(const Model& model, const std::string& path);

/// The widths at one point: the input with these values on top, by the keys of a Setting. Throws InputError as
/// Calculator does, which is the way to many points and to the notes on how the input was read.
PointResult compute_widths(const Model& model, const Input& input, const std::map<std::string, double>& values = {},
                           const Options& options = {});

/// By signed PDG codes, the daughters in any order. Null if the channel is closed or was not computed.
const Channel* find_channel(const PointResult& result, int parent, int daughter1, int daughter2);
/// The pointer would outlive a temporary result.
const Channel* find_channel(const PointResult&& result, int parent, int daughter1, int daughter2) = delete;

/// Likewise among PointResult::other_channels. Null also if the channel was too small to compute.
const OtherChannel* find_other_channel(const PointResult& result, int parent, std::vector<int> daughters);
const OtherChannel* find_other_channel(const PointResult&& result, int parent, std::vector<int> daughters) = delete;

}  // namespace decayscan
