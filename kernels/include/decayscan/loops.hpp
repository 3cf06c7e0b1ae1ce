// The loop functions alone, for double and Quad; link decayscan::kernels. They keep no state, so any number of threads
// may call them.
#pragma once

#include "decayscan/kernels/three_point.hpp"
#include "decayscan/kernels/two_point.hpp"
