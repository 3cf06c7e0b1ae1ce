#include "input_tables.hpp"

#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

class TableReading {
 public:
  TableReading(const TableRequest& request, const ComputedDecays& ours, Concerns& concerns)
      : moved_(request.moved), ours_(ours), concerns_(concerns) {}

  void read(const SlhaSection& section, DecayTables& tables) {
    const auto header = words(section.header.text);
    const auto code = header.size() == 3 ? parse_code(header[1]) : std::nullopt;
    const auto total = code ? parse_real(header[2]) : std::nullopt;
    if (!total || *total < 0) {
      if (code) concerns_.add("the input's table has no width and is left out", std::abs(*code));
      return;
    }
    DecayTable table{*total, {}, kFromInput};
    for (const SlhaLine& line : section.lines) {
      if (line.text.empty()) continue;
      const auto parts = words(line.text);
      const FinalState state = read_state(parts);
      const auto ratio = parse_real(parts[0]);
      if (state.empty() || !ratio || *ratio < 0) {
        concerns_.add("unreadable or negative rows of the input's table are left out", std::abs(*code));
      } else if (*ratio > 0) {
        table.rows[*code < 0 ? ours_.conjugate(state) : state].ratio += *ratio;
      }
    }
    if (*code > 0 || !tables.contains(-*code)) tables[std::abs(*code)] = std::move(table);
  }

 private:
  /// In our numbering.
  [[nodiscard]] std::optional<int> parse_code(std::string_view text) const {
    constexpr int kLargest = std::numeric_limits<int>::max();
    const long long number = parse_integer(text).value_or(0);
    if (number == 0 || number < -kLargest || number > kLargest) return std::nullopt;
    const auto moved = moved_.find(std::abs(static_cast<int>(number)));
    const int code = moved == moved_.end() ? static_cast<int>(number) : number < 0 ? -moved->second : moved->second;
    // A Majorana neutrino may be listed as an antineutrino.
    return code < 0 && ours_.is_of_model(code) ? ours_.names().antiparticle(-code) : code;
  }

  /// Empty if the line is not "ratio count codes".
  [[nodiscard]] FinalState read_state(const std::vector<std::string_view>& parts) const {
    if (parts.size() < 4 || parse_integer(parts[1]) != static_cast<long long>(parts.size()) - 2) return {};
    FinalState state;
    for (std::size_t k = 2; k < parts.size(); ++k) {
      const auto code = parse_code(parts[k]);
      if (!code) return {};
      state.push_back(*code);
    }
    return sorted(std::move(state));
  }

  const std::map<int, int>& moved_;
  const ComputedDecays& ours_;
  Concerns& concerns_;
};

}  // namespace

DecayTables read_input_tables(const TableRequest& request, const ComputedDecays& ours, Concerns& concerns) {
  DecayTables tables;
  TableReading reading(request, ours, concerns);
  for (const SlhaSection& section : request.document.tables) {
    if (section.name == "DECAY") reading.read(section, tables);
  }
  return tables;
}

}  // namespace decayscan
