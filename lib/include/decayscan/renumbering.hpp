// Where a model numbers a set of particles by mass, an input may still number them by flavour or in an order of its
// own.
#pragma once

#include <map>

#include "decayscan/input.hpp"
#include "decayscan/model.hpp"

namespace decayscan {

/// The model's signed code for each positive code of the input that differs from it, as block MASS tells.
std::map<int, int> renumbering(const Model& model, const Input& input);

/// The input with its masses under the model's codes, and a note if any has moved. Calculator does this itself.
Input renumbered(const Model& model, const Input& input);

}  // namespace decayscan
