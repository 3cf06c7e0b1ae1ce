// The name that this header had in version 0.1.
#pragma once

#include "decayscan/scan/jobs.hpp"
