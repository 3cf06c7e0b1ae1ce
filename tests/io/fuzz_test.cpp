// Damaged input is read or refused with an InputError of one line, and does nothing else. DECAYSCAN_FUZZ_SEED and
// DECAYSCAN_FUZZ_FACTOR change the seed and multiply the rounds.
#include <cstdlib>
#include <random>

#include "decayscan/calculator.hpp"
#include "decayscan/formula.hpp"
#include "decayscan/io/model_choice.hpp"
#include "decayscan/io/model_file.hpp"
#include "decayscan/io/slha.hpp"
#include "decayscan/io/slha_output.hpp"
#include "decayscan/io/table.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace decayscan {
namespace {

long setting(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? 1 : parse_integer(text).value_or(1);
}

std::string damaged(std::string text, const std::vector<std::string>& pieces, std::mt19937& random) {
  static const std::vector<std::string> common{"\n",
                                               "\r",
                                               "\t",
                                               " ",
                                               "#",
                                               "=",
                                               "-",
                                               ".",
                                               "0",
                                               "1",
                                               "3",
                                               "e",
                                               "D",
                                               "\"",
                                               "1e308",
                                               "1e-320",
                                               "nan",
                                               "2147483648",
                                               "-2147483648",
                                               "9223372036854775807",
                                               "\f",
                                               "<",
                                               "",
                                               "",
                                               "\xFF",
                                               "\xC2",
                                               "\u2028",
                                               std::string(1, '\0')};
  const auto below = [&](std::size_t end) { return random() % end; };
  for (std::size_t edits = 1 + below(2) * below(4); edits > 0 && !text.empty(); --edits) {
    const std::size_t at = below(text.size());
    const std::string& piece = below(2) == 0 ? pieces[below(pieces.size())] : common[below(common.size())];
    const auto end_of = [&](const char* ends) { return std::min(text.find_first_of(ends, at), text.size()) - at; };
    switch (below(5)) {
      case 0:
        text.replace(at, below(3), piece);
        break;
      case 1:
        text.replace(at, end_of(" \n,\"]"), piece);
        break;
      case 2:
        text.erase(at, end_of("\n"));
        break;
      case 3:
        text.insert(at + end_of("\n"), piece);
        break;
      default:
        text.insert(at, text.substr(below(text.size()), below(60)));
    }
  }
  return text;
}

/// Both outcomes must occur, or the damage tests nothing.
template <class Read>
void fuzz(const std::string& sound, const std::vector<std::string>& pieces, long rounds, const Read& read) {
  read(sound);
  std::mt19937 random(setting("DECAYSCAN_FUZZ_SEED"));
  rounds *= setting("DECAYSCAN_FUZZ_FACTOR");
  long refused = 0;
  for (long round = 0; round < rounds; ++round) {
    const std::string text = damaged(sound, pieces, random);
    INFO("round " << round << ":\n" << text);
    try {
      read(text);
    } catch (const InputError& error) {
      ++refused;
      if (std::string_view(error.what()).find('\n') != std::string::npos) FAIL(error.what());
    } catch (const std::exception& error) {
      FAIL(error.what());
    }
  }
  CHECK(refused > rounds / 50);
  CHECK(rounds - refused > rounds / 50);
}

std::string source_file(const std::string& path) { return read_text_file(DECAYSCAN_SOURCE_DIR "/" + path).text; }

void require_sound_tables(const std::string& text) {
  LineReader reader(text + "BLOCK END\n", "out.slha");
  std::optional<double> sum;
  for (std::string line; reader.next(line);) {
    const auto parts = words(line);
    if (line.starts_with('#') || (line.starts_with(' ') && !sum)) continue;
    if (line.starts_with(' ')) {
      if (!(parse_real(parts[0]).value_or(0) >= 0)) FAIL(line);
      *sum += parse_real(parts[0]).value_or(2);
      continue;
    }
    if (sum.value_or(0) != 0 && std::abs(*sum - 1) > 1e-12) FAIL("the ratios sum to " << *sum << " above " << line);
    sum = parts[0] == "DECAY" ? std::optional(0.0) : std::nullopt;
    if (sum ? !parse_real(parts[2]) : parts[0] != "BLOCK" && parts[0] != "XSECTION") FAIL(line);
  }
}

TEST_CASE("Damaged SLHA is refused, or else written again as sound SLHA with the same parameters") {
  const Model model = load_model("sm-singlet");
  const std::string sound = source_file("examples/sm_singlet.slha") +
                            "Block MASS\n 6 173\n -24 80.4\nBlock YD Q= 300\n 3 3 1.6D-2 # yb\nBlock SPINFO\n 3 # x\n"
                            "DECAY 25 4e-3\n 0.8 2 5 -5\n 0.2 3 24 11 -12\nDECAY -24 2\n 1 2 11 -12\n"
                            "DECAY 35 1\n 0.5 2 25 25\n 0.2 3 23 11 -11\n 0.3 3 6 -5 -24\nDECAY1L 6 1\n 1 2 5 24\n"
                            "XSECTION 1.3e4 2212 2212 2 6 -6\n 0 0 0 1 1 0 8e2 code\n";
  const PointResult result = Calculator(model, parse_slha(sound, "in.slha")).compute();
  const std::vector<std::string> pieces{"\nBlock ",
                                        "\nDECAY ",
                                        " Q= ",
                                        "\nBlock MASS\n",
                                        "\nBlock IMYD\n",
                                        "\n<slha>",
                                        "\nBlock DECAYOPTIONS\n 1116 2",
                                        "\nBlock QNUMBERS 35",
                                        "\n 1 2 3",
                                        "\nBlock ."};
  fuzz(sound, pieces, 600, [&](const std::string& text) {
    const Input input = parse_slha(text, "in.slha");
    static_cast<void>(choose_model(input));
    require_sound_blocks(input, model);
    const std::string written = write_slha(model, {"in.slha", text}, result).text;
    INFO(written);
    require_sound_tables(written);
    const std::string problem = test::error_of([&] {
      const Input again = parse_slha(written, "out.slha");
      require_sound_blocks(again, model);
      static_cast<void>(Calculator(model, again));
      for (const char* address : {"SM.2", "SINGLET.2", "SINGLET.4", "SMINPUTS.3"}) {
        if (input.entries.contains(address) && input.entries.at(address).value &&
            again.entries.at(address).value != input.entries.at(address).value) {
          throw std::runtime_error(address);
        }
      }
    });
    if (!problem.empty()) FAIL(problem);
  });
}

TEST_CASE("What fuzzing has found") {
  const Model model = load_model("sm");
  const std::string sound = source_file("examples/sm.slha");
  const PointResult result = Calculator(model, parse_slha(sound, "in.slha")).compute();
  const auto again = [&](const std::string& more) {
    return parse_slha(write_slha(model, {"in.slha", sound + more}, result).text, "out.slha");
  };
  CHECK(again("Block .\n 1 2\n").entries.at("..1").value == 2);
  CHECK(again("Block A\x1E"
              "B 5\n 1 2\n")
            .entries.at("A_B.5.1")
            .value == 2);
  CHECK_ERROR(parse_model({{"m.toml", "name = tr\n"}}), "saw 'tr '");
}

TEST_CASE("A damaged formula is computed or refused") {
  const std::vector<std::string> pieces{"(",     ")",     "^",    "*", "/",  ",",   "[1]",
                                        "[i,j]", "sqrt(", "max(", "I", "pi", "h.c."};
  fuzz("2 * max(MSOFT.3, 1e3)^2 - sqrt(abs(m / 3.5)) + cos(pi * x)", pieces, 5000, [](const std::string& text) {
    const Formula formula(text, {"card.toml", 1});
    static_cast<void>(formula(std::vector<double>(formula.variables().size(), 2.0)));
  });
}

TEST_CASE("A damaged table is read or refused") {
  const test::Scratch scratch;
  const std::vector<std::string> pieces{",", ";", "|", "\"\"", "1,5", "#N/A", "\nmu,M1\n", "\xEF\xBB\xBF"};
  fuzz("A title\n\nmu,\"M1\",x\n100,2.5e2,1\n# comment\n200,300,2\n", pieces, 2000, [&](const std::string& text) {
    TableReader table(
        scratch.write("points.csv", text), [](const std::string& name) { return name == "mu"; }, "mu");
    const std::size_t column = table.column("M1");
    while (table.next()) {
      if (!std::isfinite(table.number(column))) FAIL("not a number");
    }
  });
}

TEST_CASE("A damaged model file is compiled or refused") {
  const std::string sound = R"toml(name = "toy"
tadpoles = "mu2"
[gauge]
B = { group = "U(1)", coupling = "g", electric_charge = 1 }
[scalars]
S = { real = true }
X = { charges = { B = 1 } }
[fermions]
L = { generations = 2, charges = { B = -1 } }
R = { generations = 2, charges = { B = 1 } }
[vevs]
S = "v"
[potential]
mass = "-mu2 / 2 * S^2 + lambda / 4 * S^4 + m2 * conj(X) * X"
[yukawa]
y = "Y[i,j] * L[i] * R[j] * S + h.c."
[particles]
A = { vectors = "B", massless = 1, pdg = 22 }
S = { scalars = "S", pdg = 25 }
X = { scalars = "X", pdg = 37, names = "X+" }
f = { left = "L", right = "R", pdg = [11, 13] }
[parameters]
g = { slha = "P.1" }
mu2 = { slha = "P.2" }
v = { slha = "P.3", default = 200 }
lambda = { from = "g^2 / 2" }
m2 = { slha = "P.4", fallback = "given(g) * v^2" }
Y = { shape = [2, 2], slha = "Y", complex = true, symmetry = "symmetric", from = "[i,i] = g / 10" }
)toml";
  const std::vector<std::string> pieces{"(",   ")",        "^9",    "*",     "[i]", "[3]",    ",",    "conj(",
                                        "S",   "X",        "L[j]",  "Y",     "v",   "[]",     "true", "false",
                                        "\\n", "eps[a,b]", "SU(2)", "SU(3)", "/ 0", "+ h.c.", "30"};
  const Input input = parse_slha("Block P Q= 100\n 1 0.3\n", "in.slha");
  const auto compute = [&](const std::string& text) {
    LineReader reader(text, "m.toml");
    std::string decoded;
    for (std::string line; reader.next(line);) decoded += line + "\n";
    static_cast<void>(Calculator(parse_model({{"m.toml", decoded}}), input).compute());
  };
  fuzz(sound, pieces, 3000, compute);
  // Most damage to the whole file stops in the TOML parser, which is not ours.
  for (const std::string expression : {"-mu2 / 2 * S^2 + lambda / 4 * S^4 + m2 * conj(X) * X",
                                       "Y[i,j] * L[i] * R[j] * S + h.c.", "given(g) * v^2", "[i,i] = g / 10"}) {
    fuzz(expression, pieces, 500, [&](const std::string& text) {
      compute(std::string(sound).replace(sound.find(expression), expression.size(), text));
    });
  }
}

}  // namespace
}  // namespace decayscan
