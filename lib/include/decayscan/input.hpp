// The numbers that define a parameter point, apart from the file format that they came in.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "decayscan/error.hpp"

namespace decayscan {

struct InputEntry {
  /// Empty if the text is not a finite number, which is an error only if the model needs the entry.
  std::optional<double> value;
  std::string text;
  /// The Q of the entry's block.
  std::optional<double> scale;
  Location where;
};

struct Input {
  /// The file's name, for messages.
  std::string source;
  /// By SLHA address in upper case, without leading zeros: "MSOFT.3", "TU.3.3", "ALPHA".
  std::map<std::string, InputEntry> entries;
  /// What the reader chose or passed over, for the user.
  std::vector<std::string> notes;
};

/// Something that the user sets on top of the input: a parameter's name ("mu", "Tu.3.3"), an SLHA address
/// ("HMIX.1", "MASS.25"), an option ("loop_masses", "DECAYOPTIONS.1115") or the renormalisation scale "Q".
struct Setting {
  std::string key;
  Location where;
};

/// The form in which addresses and keywords are compared. Only ASCII letters change, whatever the locale.
std::string upper_case(std::string_view text);

/// "TU" for "TU.3.3".
std::string block_of(const std::string& address);

/// "MASS.25", for a particle and its antiparticle.
std::string mass_address(int code);

/// The size of a particle's entry in block MASS; empty if there is none, or it is no number.
std::optional<double> mass_in(const Input& input, int code);

}  // namespace decayscan
