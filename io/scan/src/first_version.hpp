// Results files that version 0.1 has written. They have no flags, and no `width` of a channel.
#pragma once

#include "layout.hpp"

namespace decayscan::scan::first_version {

/// Whether that version was the last to write the file. Throws InputError if it has rewritten the scan of a later one,
/// which it does with its own defaults and without the datasets that it does not know.
bool has_written(const h5::Group& root, const Definition& definition, const std::string& path);

/// For a place in Layout::datasets.
bool lacks(std::size_t dataset);

/// Gives each channel the width that its branching ratio was made from, and its status as its flags.
void complete(PointResult& result);

}  // namespace decayscan::scan::first_version
