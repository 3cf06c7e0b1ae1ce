// A user's text in our output, where it must stay text.
#pragma once

#include <string>
#include <string_view>

namespace decayscan {

/// With a space for every control character, and for all else that some reader takes for the end of a line.
std::string printable(std::string_view text);

/// Also without the start of an XML tag, since SLHA files are pasted into event files.
std::string slha_text(std::string_view text);

/// Also neither a quotation nor a formula for a spreadsheet.
std::string tsv_cell(std::string_view text);

}  // namespace decayscan
