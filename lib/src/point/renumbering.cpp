#include "point/renumbering.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "model/compiled_model.hpp"
#include "point/resolver.hpp"

namespace decayscan {
namespace {

std::map<int, int> moved_codes(const CompiledModel& model, const Input& input, bool sm_codes_by_mass) {
  const auto mass = [&](int code) { return mass_in(input, code).value_or(0); };
  const bool by_mass = input_has_codes_by_mass(model, input);
  std::map<int, int> moved;
  for (const Sector& sector : model.sectors) {
    if (!by_mass && !sector.spec.flavour_pdg.empty()) continue;
    for (std::vector<int> ours : mass_ordered_codes(sector, sm_codes_by_mass)) {
      std::erase_if(ours, [&](int code) { return mass(code) == 0; });
      std::vector<int> theirs = ours;
      std::ranges::stable_sort(theirs, {}, mass);
      for (std::size_t k = 0; k < ours.size(); ++k) {
        if (theirs[k] != ours[k]) moved[std::abs(theirs[k])] = theirs[k] < 0 ? -ours[k] : ours[k];
      }
    }
  }
  return moved;
}

}  // namespace

bool input_has_codes_by_mass(const CompiledModel& model, const Input& input) {
  if (!model.codes_by_mass) return true;
  Program program;
  const auto order = Resolver(model.parameters, input, {}, program).find(*model.codes_by_mass);
  return !order || program.run<double>({})[order->node].real() != 0;
}

Input renumbered(const CompiledModel& model, const Input& input, bool sm_codes_by_mass) {
  Input result = input;
  std::vector<std::string> moves;
  for (const auto& [theirs, ours] : moved_codes(model, input, sm_codes_by_mass)) {
    result.entries[mass_address(ours)] = input.entries.at(mass_address(theirs));
    moves.push_back(fmt::format("{} is our {}", theirs, ours));
  }
  if (!moves.empty()) {
    result.notes.push_back(fmt::format("this model's codes go by mass, so the input's {}", fmt::join(moves, ", ")));
  }
  return result;
}

std::map<int, int> renumbering(const Model& model, const Input& input) {
  return moved_codes(model.compiled(), input, false);
}

Input renumbered(const Model& model, const Input& input) { return renumbered(model.compiled(), input, false); }

}  // namespace decayscan
