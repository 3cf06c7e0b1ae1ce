#pragma once

#include "card_syntax.hpp"

namespace decayscan::scan {

/// Turns a card's `parents` and `channels` into the codes of a definition, which must have its particles and options.
/// Throws InputError for a channel that can have no width.
void select_channels(const CardSyntax& syntax, Definition& definition);

}  // namespace decayscan::scan
