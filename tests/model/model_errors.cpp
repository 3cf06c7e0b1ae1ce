// A wrong model file is refused with its name, the line and the cause.
#include "support/catch.hpp"
#include "support/points.hpp"
#include "support/scratch.hpp"

using namespace decayscan;
using namespace decayscan::test;

namespace {

/// Scalar QED with colour and a broken SU(2); small, so that each case compiles at once.
const std::string kBase = R"toml(name = "base"
tadpoles = "mu2"
[gauge]
B = { group = "U(1)", coupling = "g", electric_charge = 1 }
W = { group = "SU(2)", coupling = "g", electric_charge = 1, components = ["Wp", "W0", "Wm"] }
G = { group = "SU(3)", coupling = "g" }
[scalars]
H = { charges = { B = "1/2", W = 2 }, components = ["Hp", "H0"] }
X = { generations = 2, charges = { G = 3 } }
[fermions]
N = {}
[vevs]
H0 = "v / sqrt(2)"
[potential]
mass = "-mu2 * conj(H[a]) * H[a]"
quartic = "lambda * (conj(H[a]) * H[a])^2"
[particles]
Z = { vectors = ["B", "W0"], massless = 1, pdg = [22, 23] }
W = { vectors = "Wp", pdg = 24 }
g = { vectors = "G", massless = 1, pdg = 21 }
h = { scalars = ["re(H0)", "im(H0)"], pdg = 25 }
Hp = { scalars = "Hp", pdg = [] }
X = { scalars = "X", pdg = [41, 42] }
N = { majorana = "N", pdg = 12 }
[parameters]
g = { slha = "GAUGE.1" }
v = {}
mu2 = {}
lambda = {}
y = {}
z = { complex = true }
M = { shape = [2, 2] }
)toml";

/// The message for a file that extends the base by `body`, which starts on line 3.
std::string refusal(const std::string& body) {
  return error_of([&] { parse_model({{"new.toml", "name = 'new'\nextends = 'base'\n" + body}, {"base", kBase}}); });
}

struct Case {
  std::string entry, cause;
};

/// Each entry stands on line 4, below the section's title.
void require_refused(const std::string& section, const std::vector<Case>& cases) {
  for (const Case& c : cases) {
    const std::string message = refusal("[" + section + "]\n" + c.entry);
    INFO(c.entry << " gives: " << message);
    CHECK(message.starts_with("new.toml:4: "));
    CHECK(message.find(c.cause) != std::string::npos);
    CHECK(message.find('\n') == std::string::npos);
  }
}

}  // namespace

TEST_CASE("Sound additions to a model are accepted") {
  CHECK(refusal("").empty());
  CHECK(refusal("[potential]\nt = 'M[1,2] * conj(X[1,c]) * X[2,c] + h.c.'").empty());
  CHECK(refusal("[yukawa]\nt = 'z / 2 * N * N + h.c.'").empty());
  CHECK(refusal("[potential]\nquartic = 'y * (conj(H[a]) * H[a])^2'\n[parameters]\nlambda = false").empty());
}

TEST_CASE("A term that breaks a rule of the theory is refused") {
  require_refused("potential", {{"t = 'y * conj(H[a]) * H[a] * H[b] * H[b] + h.c.'",
                                 "term 't': not gauge invariant under the U(1) 'B'"},
                                {"t = 'y * conj(H[1]) * H[1]'", "not gauge invariant under the SU(2) 'W'"},
                                {"t = 'y * X[1,c] * X[2,c] + h.c.'", "not gauge invariant under the SU(3) 'G'"},
                                {"t = 'M[i,j] * conj(X[i,c]) * X[j,c]'", "not hermitian"},
                                {"t = 'z * conj(H[a]) * H[a]'", "not hermitian"},
                                {"t = 'y * (conj(H[a]) * H[a])^3'", "not renormalisable"},
                                {"t = 'y * eps[a,b] * H[a] * H[b]'", "vanishes identically"},
                                {"t = 'y * N * N + h.c.'", "belong under [yukawa]"}});
  require_refused("yukawa", {{"t = 'y * N * N'", "not hermitian"},
                             {"t = 'y * N * N * conj(H[a]) * H[a] + h.c.'", "not renormalisable"},
                             {"t = 'y * conj(N) * N'", "a pair of one chirality"},
                             {"t = 'y * conj(H[a]) * H[a]'", "belong under [potential]"}});
  require_refused("soft", {{"t = 'y * conj(H[a]) * H[a]'", "a model with superfields"}});
  require_refused("vevs", {{"Hp = 'v'", "break colour or electric charge"},
                           {"X = 'v'", "break colour or electric charge"},
                           {"H = 'v'", "no field of this spin has a component 'H'"},
                           {"H0 = 'H[2]'", "a function of parameters"},
                           {"'H0 + Hp' = 'v'", "must be a component"}});
}

TEST_CASE("A supersymmetric model has a holomorphic superpotential and only soft breaking") {
  const auto susy = [](const std::string& body) {
    return parse_model({{"new.toml",
                         "name = 'new'\n[superfields]\nS = {}\n[particles]\ns = { scalars = 'S', pdg = 1 }\n"
                         "f = { majorana = 'S', pdg = 2 }\n" +
                             body}});
  };
  CHECK_ERROR(susy("[superpotential]\nt = 'conj(S) * S'"), "new.toml:8: term 't': a superpotential holds only chiral");
  CHECK_ERROR(susy("[superpotential]\nt = 'S^4'"), "new.toml:8: term 't': not renormalisable");
  CHECK_ERROR(susy("[soft]\nt = '(conj(S) * S)^2'"), "new.toml:8: term 't': not soft");
  CHECK_ERROR(susy("[scalars]\nP = {}"), "new.toml:8: 'P': a supersymmetric model has only superfields");
}

TEST_CASE("A term that is written wrongly is refused") {
  require_refused("potential", {{"t = 'lamda * conj(H[a]) * H[a]'", "unknown name 'lamda'; did you mean 'lambda'?"},
                                {"t = 'y conj(H[a]) H[a]'", "expected an operator at 'conj"},
                                {"t = 'y * (conj(H[a]) * H[a]'", "expected ')' at the end"},
                                {"t = 'y * conj(H) * H'", "'H' takes 1 indices, not 0"},
                                {"t = 'y * conj(H[a]) * H[b]'", "index a appears only once"},
                                {"t = 'y * conj(H[3]) * H[3]'", "index 3 of 'H' is out of range"},
                                {"t = 'y * conj(X[i,i]) * X[1,1]'", "index i runs to 2 in one place and to 3"},
                                {"t = 'conj(H[a]) * H[a] / y'", "a divisor must be a plain number"},
                                {"t = 'conj(H[a]) * H[a] / 0'", "division by zero"},
                                {"t = 'abs(H[a])^2'", "index a appears only once"},
                                {"t = 'sin(y) * conj(H[a]) * H[a]'", "'sin' cannot be used here"},
                                {"t = 'z * conj(H[a]) * H[a] + h.c. + y'", "'+ h.c.' must end the term"},
                                {"t = '((y + v + g + z + lambda + H[1] + H[2])^8)^8'", "too many terms"},
                                {"t = '" + std::string(200, '(') + "y'", "nested more than 100 deep"},
                                {"t = ['y']", "'t' must be a string"},
                                {"t = false", "there is no inherited 't' to remove"},
                                {"quartic = 'y * (conj(X[1,c]) * X[1,c])^2'", "which leaves lambda unused"}});
}

TEST_CASE("A wrong gauge factor, field or set of particles is refused") {
  require_refused("gauge", {{"C = { group = 'SO(10)', coupling = 'g' }", "must be U(1), or SU(2) to SU(6)"},
                            {"C = { group = 'SU(4)', coupling = 'g' }",
                             "4 names in `components`, for the colours and charges (8, 0) (3, 0) (-3, 0) (1, 0)"},
                            {"C = { group = 'SU(4)', coupling = 'g', fundamental_charges = [1, 1, 1, 1] }",
                             "4 `fundamental_charges` that add up to 0"},
                            {"C = { group = 'SU(3)', coupling = 'g', fundamental_charges = [1, 0, -1] }",
                             "or set `colour = false`"},
                            {"C = { group = 'SU(3)', coupling = 'g', electric_charge = 1 }", "has no electric_charge"},
                            {"C = { group = 'U(1)' }", "has no `coupling`"},
                            {"C = { group = 'U(1)', coupling = 'z' }", "not a real parameter"},
                            {"C = { group = 'U(1)', coupling = 'g', mixing = { W = 'g' } }", "two different U(1)"},
                            {"C = { group = 'U(1)', coupling = 'g' }", "the vector 'C' is missing"}});
  require_refused("scalars", {{"S = { charge = { B = 1 } }", "unknown key 'charge'; did you mean 'charges'?"},
                              {"S = { charges = { Y = 1 } }", "unknown gauge factor 'Y'"},
                              {"S = { charges = { B = 'one' } }", "not an integer or a fraction"},
                              {"S = { charges = { G = 10 } }", "not a supported representation of colour"},
                              {"S = { charges = { W = 0 } }", "0 is not a supported representation"},
                              {"S = { charges = { W = 2 } }", "needs 2 names in `components`"},
                              {"S = { charges = { W = 2 }, components = ['Sp', 'H0'] }", "two components are called"},
                              {"S = { real = true, charges = { B = 1 } }", "a real field is neutral"},
                              {"S = { generations = 1000000 }", "`generations` runs from 1 to 30"},
                              {"S = { generations = 1.5 }", "must be an integer"},
                              {"B = {}", "the name is taken"},
                              {"'S+' = {}", "is not a name"},
                              {"S = {}", "the scalar 'S' is missing, wholly or in part, under [particles]"}});
  require_refused("particles",
                  {{"again = { scalars = 'X[1]', pdg = 43 }", "listed twice"},
                   {"X = { scalars = 'X', pdg = [41, 25] }", "the code 25 is zero or taken"},
                   {"X = { scalars = 'X', pdg = [41, 42, 43] }", "3 codes in `pdg` for 2 states"},
                   {"X = { scalars = 'X', pdg = [41, 42], names = 'X' }", "one name for each code"},
                   {"X = { scalars = ['X', 'Hp'], pdg = [41, 42] }", "does not have the charge and colour"},
                   {"X = { scalars = 're(X)', pdg = [41, 42] }", "has re and im"},
                   {"X = { pdg = [41, 42] }", "give one of"},
                   {"X = { scalars = 'X', pdg = [1, 2], flavour_pdg = [2, 1], mass_ordered = [[1, 1]] }", "twice"},
                   {"N = { majorana = 'N', pdg = -12 }", "has a positive code"},
                   {"N = { majorana = 'X', pdg = 12 }", "no field of this spin"}});
  CHECK(refusal("[particles]\nh = { scalars = 're(H0)', pdg = 25 }").starts_with("base:8: the scalar 'H0' is missing"));
}

TEST_CASE("A wrong parameter is refused before any input needs it") {
  require_refused("parameters", {{"p = 3", "'p' must be a table"},
                                 {"p = { defualt = 3 }", "did you mean 'default'?"},
                                 {"p = { default = nan }", "must be a finite number"},
                                 {"p = { slha = 'HMIX 3', default = 0 }", "not an SLHA address"},
                                 {"p = { slha = 'HMIX.03', default = 0 }", "not an SLHA address"},
                                 {"p = { slha = 'gauge.1' }", "g and p both have the address GAUGE.1"},
                                 {"p = { shape = [0] }", "a shape is"},
                                 {"p = { shape = [2, 3], symmetry = 'symmetric' }", "two indices of equal length"},
                                 {"p = { from = 'vv' }", "unknown name 'vv'"},
                                 {"p = { fallback = 'sqr(v)' }", "unknown function 'sqr'; did you mean 'sqrt'?"},
                                 {"p = { from = 'alpha_s(Q)' }", "takes six arguments"},
                                 {"p = { from = 'given(2 * v)' }", "'given' takes a parameter"},
                                 {"p = { shape = 2, from = '[3] = v' }", "no element fits"},
                                 {"p = { shape = 2, from = '[1] + 1 = v' }", "indices in brackets before '='"},
                                 {"p = { measured = 'v', measured_level = 0 }", "1 or 2"},
                                 {"H = {}", "names both a parameter and a field"},
                                 {"Q = {}", "renormalisation scale"},
                                 {"pi = {}", "reserved"}});
}

TEST_CASE("Mistakes at the top of a model file are refused") {
  CHECK(refusal("[potental]") == "new.toml:3: unknown key 'potental'; did you mean 'potential'?");
  CHECK(refusal("tadpoles = 'mu'") == "new.toml:3: tadpoles: unknown parameter 'mu'; did you mean 'mu2'?");
  CHECK(refusal("tadpoles = 'y'") == "new.toml:3: tadpoles: 'y' is in no term");
  CHECK(refusal("tadpoles = ['mu2', 'lambda']").starts_with("new.toml:3: tadpoles: no equation is left for 'lambda'"));
  CHECK(refusal("tadpoles = 'v'").starts_with("new.toml:3: tadpoles: 'v' is a vev"));
  CHECK(refusal("default_scale = 'M'") == "new.toml:3: default_scale must name a parameter");
  CHECK(refusal("description = \"open").starts_with("new.toml:3: "));
  CHECK(refusal("[scalars]\nS = {}\n[fermions]\nS = {}") == "new.toml:6: the name 'S' is used on line 4 too");
  CHECK_ERROR(parse_model({{"new.toml", ""}}), "new.toml: the model has no `name`");
  CHECK_ERROR(parse_model({{"new.toml", "name = 'new'"}}), "new.toml: the model has no [particles]");
}

TEST_CASE("A model extends a file beside it, and never itself") {
  const Scratch scratch;
  scratch.write("base.toml", kBase);
  CHECK(load_model(scratch.write("new.toml", "name = 'new'\nextends = 'base.toml'")).particles().size() == 8);
  CHECK_ERROR(load_model(scratch.write("typo.toml", "name = 'new'\nextends = 'msm'")),
              "typo.toml:2: unknown model 'msm'");
  scratch.write("a.toml", "name = 'a'\nextends = 'b.toml'");
  CHECK_ERROR(load_model(scratch.write("b.toml", "name = 'b'\nextends = 'a.toml'")),
              ".toml:2: the models extend each other in a circle");
}
