#include "decayscan/formula.hpp"

#include <algorithm>

#include "point/program.hpp"

namespace decayscan {

struct Formula::State {
  Program program;
  Program::Node result = 0;
  std::vector<std::string> variables;
};

Formula::Formula(const std::string& text, const Location& where) {
  auto state = std::make_shared<State>();
  const auto variable = [&](const Expression& name) {
    if (!name.indices.empty())
      throw ExpressionError("write the indices of '" + name.text + "' with dots, not brackets");
    auto& known = state->variables;
    const auto number = static_cast<std::size_t>(std::ranges::find(known, name.text) - known.begin());
    if (number == known.size()) known.push_back(name.text);
    return state->program.variable(static_cast<int>(number));
  };
  const std::string shown = text.substr(0, std::min<std::size_t>(60, text.find_first_of("\r\n")));
  in_context(where, "formula '" + shown + "'", [&] {
    state->result =
        state->program.apply(Program::Operation::as_real, state->program.compile(parse_expression(text), variable));
  });
  state_ = std::move(state);
}

const std::vector<std::string>& Formula::variables() const { return state_->variables; }

double Formula::operator()(std::span<const double> values) const {
  return state_->program.run<double>(values)[state_->result].real();
}

}  // namespace decayscan
