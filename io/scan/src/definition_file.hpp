// The part of a results file that says what was computed.
#pragma once

#include "decayscan/scan/definition.hpp"
#include "hdf5.hpp"

namespace decayscan::scan {

void write_definition(const h5::Group& root, const Definition& definition);
Definition read_definition(const h5::Group& root);

/// The rows of the "particles" and "channels" groups under `table`.
void write_particles(const h5::Group& table, const std::vector<ParticleInfo>& particles);
void write_channel_keys(const h5::Group& group, const std::vector<ChannelKey>& channels);
std::vector<ChannelKey> read_channel_keys(const h5::Group& group);

/// As the list "parent" and the table "daughters", in which zeros follow the last daughter.
void write_other_keys(const h5::Group& group, const std::vector<OtherKey>& keys);
std::vector<OtherKey> read_other_keys(const h5::Group& group);

}  // namespace decayscan::scan
