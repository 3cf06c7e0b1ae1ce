// HDF5's shuffle and deflate filters, for chunks that do not pass through the library. Thread-safe.
#pragma once

#include "hdf5.hpp"

namespace decayscan::scan {

/// A whole chunk as the file holds it.
Bytes filtered(const h5::ChunkedDataset& dataset, std::string_view chunk);

}  // namespace decayscan::scan
