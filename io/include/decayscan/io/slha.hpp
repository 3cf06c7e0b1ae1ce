// Reading the blocks of a SUSY Les Houches Accord file.
#pragma once

#include <string>

#include "decayscan/input.hpp"
#include "decayscan/model.hpp"

namespace decayscan {

/// Decay and cross-section tables are passed over. Real files hold private blocks of any form, so a line that is not
/// "indices value" is no error here: it becomes an entry without a value at the address "BLOCK.?".
Input parse_slha(const std::string& text, const std::string& source);
Input read_slha(const std::string& path);

/// Throws InputError for a broken or misplaced line in a block that `model` reads. Such a line may have been meant as
/// an entry that would otherwise count as zero.
void require_sound_blocks(const Input& input, const Model& model);

}  // namespace decayscan
