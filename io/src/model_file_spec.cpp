#include "model_file_spec.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <functional>

#include "decayscan/io/text.hpp"

namespace decayscan {
namespace {

using Entry = std::pair<NamedSpec, const toml::node*>;

Location location(const toml::source_region& region) {
  return {region.path ? *region.path : "", static_cast<int>(region.begin.line)};
}

[[noreturn]] void expected(const toml::node& node, const std::string& key, const std::string& what) {
  throw InputError(location(node.source()), fmt::format("{} must be {}", quote(key), what));
}

toml::table parse(const ModelText& file) {
  try {
    return toml::parse(file.text, file.source);
  } catch (const toml::parse_error& error) {
    throw InputError(location(error.source()), std::string(error.description()));
  }
}

/// In the order of the file, which for gauge factors is that of a field's indices.
std::vector<Entry> entries(const toml::node& node, const std::string& key) {
  if (!node.is_table()) expected(node, key, "a table");
  std::vector<std::pair<toml::source_position, Entry>> found;
  for (const auto& [name, value] : *node.as_table()) {
    found.push_back({name.source().begin, {{std::string(name.str()), location(name.source())}, &value}});
  }
  std::sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Entry> result;
  result.reserve(found.size());
  for (auto& [position, entry] : found) result.push_back(std::move(entry));
  return result;
}

/// A number is taken as its text, since charges and expressions may be either.
void read(const toml::node& node, const std::string& key, std::string& value) {
  if (!node.is_string() && !node.is_number()) expected(node, key, "a string");
  value = node.is_string() ? node.as_string()->get() : fmt::format("{}", node.value_or(0.0));
}

void read(const toml::node& node, const std::string& key, NamedSpec& value) {
  read(node, key, value.name);
  value.where = location(node.source());
}

void read(const toml::node& node, const std::string& key, int& value) {
  if (!node.is_integer() || std::abs(node.value_or(1e10)) > std::numeric_limits<int>::max())
    expected(node, key, "an integer");
  value = node.value_or(0);
}

void read(const toml::node& node, const std::string& key, double& value) {
  if (!node.is_number() || !std::isfinite(node.value_or(0.0))) expected(node, key, "a finite number");
  value = node.value_or(0.0);
}

void read(const toml::node& node, const std::string& key, std::optional<double>& value) {
  read(node, key, value.emplace());
}

void read(const toml::node& node, const std::string& key, bool& value) {
  if (!node.is_boolean()) expected(node, key, "true or false");
  value = node.value_or(false);
}

void read(const toml::node& node, const std::string& key, std::map<std::string, std::string>& values) {
  for (const auto& [named, value] : entries(node, key)) read(*value, named.name, values[named.name]);
}

/// A list of one may be written without brackets.
template <class V>
void read(const toml::node& node, const std::string& key, std::vector<V>& values) {
  values.clear();
  if (!node.is_array()) return read(node, key, values.emplace_back());
  for (const toml::node& element : *node.as_array()) read(element, key, values.emplace_back());
}

using Reader = std::function<void(const toml::node&, const std::string&)>;
using Keys = std::map<std::string, Reader>;

template <class V>
Reader into(V& value) {
  return [&value](const toml::node& node, const std::string& key) { read(node, key, value); };
}

void read_table(const toml::node& table, const std::string& name, const Keys& keys) {
  for (const auto& [key, node] : entries(table, name)) {
    const auto reader = keys.find(key.name);
    if (reader == keys.end()) {
      std::vector<std::string> known;
      known.reserve(keys.size());
      for (const auto& [text, unused] : keys) known.push_back(text);
      throw InputError(key.where, "unknown key " + quote(key.name) + suggestion(key.name, known));
    }
    reader->second(*node, key.name);
  }
}

Keys keys_of(GaugeSpec& s) {
  return {{"group", into(s.group)},          {"coupling", into(s.coupling)},
          {"mixing", into(s.mixing)},        {"electric_charge", into(s.electric_charge)},
          {"colour", into(s.colour)},        {"fundamental_charges", into(s.fundamental_charges)},
          {"components", into(s.components)}};
}

Keys keys_of(FieldSpec& s) {
  return {{"generations", into(s.generations)},
          {"real", into(s.real)},
          {"charges", into(s.charges)},
          {"components", into(s.components)}};
}

Keys keys_of(ParameterSpec& s) {
  return {{"shape", into(s.shape)},
          {"slha", into(s.slha)},
          {"complex", into(s.complex)},
          {"symmetry", into(s.symmetry)},
          {"symmetry_indices", into(s.symmetry_indices)},
          {"from", into(s.from)},
          {"fallback", into(s.fallback)},
          {"fallback_note", into(s.fallback_note)},
          {"measured", into(s.measured)},
          {"measured_level", into(s.measured_level)},
          {"default", into(s.default_value)},
          {"allowed", into(s.allowed)},
          {"description", into(s.description)}};
}

Keys keys_of(ParticleSpec& s) {
  return {{"scalars", into(s.scalars)},
          {"vectors", into(s.vectors)},
          {"majorana", into(s.majorana)},
          {"left", into(s.left)},
          {"right", into(s.right)},
          {"massless", into(s.massless)},
          {"pdg", into(s.pdg)},
          {"names", into(s.names)},
          {"antinames", into(s.antinames)},
          {"flavour_pdg", into(s.flavour_pdg)},
          {"flavour_names", into(s.flavour_names)},
          {"mass_ordered", into(s.mass_ordered)}};
}

Keys keys_of(StandardSpec& s) { return {{"pdg", into(s.pdg)}, {"masses", into(s.masses)}}; }

/// Reads a section whose entries start as `blank`. The value `false` removes an inherited entry.
template <class Spec>
Reader section(std::vector<Spec>& list, const Spec& blank = {}) {
  return [&list, blank](const toml::node& table, const std::string& title) {
    for (const auto& [named, node] : entries(table, title)) {
      const auto same = std::ranges::find(list, named.name, &NamedSpec::name);
      if (same != list.end() && same->where.file == named.where.file) {
        throw InputError(named.where,
                         fmt::format("the name {} is used on line {} too", quote(named.name), same->where.line));
      }
      if (node->is_boolean() && !node->value_or(true)) {
        if (same == list.end())
          throw InputError(named.where, "there is no inherited " + quote(named.name) + " to remove");
        list.erase(same);
        continue;
      }
      Spec& spec = same == list.end() ? list.emplace_back(blank) : (*same = blank);
      static_cast<NamedSpec&>(spec) = named;
      if constexpr (requires { spec.expression; }) {
        read(*node, named.name, spec.expression);
      } else if constexpr (requires { spec.counterterms; }) {
        read(*node, named.name, spec.counterterms);
      } else {
        read_table(*node, named.name, keys_of(spec));
      }
    }
  };
}

/// Whether `name` stands in `text` as a whole word.
bool mentions(const std::string& text, const std::string& name) {
  const auto in_word = [&](std::size_t k) {
    return k < text.size() && (std::isalnum(static_cast<unsigned char>(text[k])) != 0 || text[k] == '_');
  };
  for (auto k = text.find(name); k != std::string::npos; k = text.find(name, k + 1)) {
    if ((k == 0 || !in_word(k - 1)) && !in_word(k + name.size())) return true;
  }
  return false;
}

/// A new term that happens to be called like an inherited one would silently take its place.
void require_deliberate_replacements(const std::vector<TermSpec>& inherited, const ModelSpec& spec) {
  std::string in_use;
  for (const TermSpec& term : spec.terms) in_use += term.expression + " ";
  for (const ParameterSpec& parameter : spec.parameters) in_use += fmt::format("{} ", fmt::join(parameter.from, " "));
  for (const TermSpec& old : inherited) {
    const auto term = std::ranges::find(spec.terms, old.name, &NamedSpec::name);
    if (term == spec.terms.end() || term->where.file != spec.where.file) continue;
    for (const ParameterSpec& p : spec.parameters) {
      if (p.where.file == spec.where.file || !mentions(old.expression, p.name) || mentions(in_use, p.name)) continue;
      throw InputError(term->where, fmt::format("term '{0}' replaces the inherited '{0}', which leaves {1} unused; "
                                                "rename it, or write `{1} = false` under [parameters]",
                                                old.name, p.name));
    }
  }
}

}  // namespace

NamedSpec extended_model(const ModelText& file) {
  NamedSpec base;
  const toml::table table = parse(file);
  if (const toml::node* node = table.get("extends")) read(*node, "extends", base);
  return base;
}

std::vector<NamedSpec> model_signs(const ModelText& file) {
  std::vector<NamedSpec> signs;
  const toml::table table = parse(file);
  if (const toml::node* node = table.get("signs")) read(*node, "signs", signs);
  return signs;
}

void merge_model_file(const ModelText& file, ModelSpec& spec) {
  const auto fields = [&](FieldSpec::Type type) {
    FieldSpec blank;
    blank.type = type;
    return section(spec.fields, blank);
  };
  const auto terms = [&](TermSpec::Section kind) { return section(spec.terms, {{}, kind, {}}); };
  const std::vector<TermSpec> inherited = spec.terms;
  std::string base;
  std::vector<NamedSpec> signs;
  spec.name.clear();
  spec.description.clear();
  spec.where = {file.source, 0};
  read_table(parse(file), file.source,
             {{"name", into(spec.name)},
              {"description", into(spec.description)},
              {"extends", into(base)},
              {"signs", into(signs)},
              {"tadpoles", into(spec.tadpoles)},
              {"default_scale", into(spec.default_scale)},
              {"codes_by_mass", into(spec.codes_by_mass)},
              {"gauge", section(spec.gauge)},
              {"scalars", fields(FieldSpec::Type::scalar)},
              {"fermions", fields(FieldSpec::Type::fermion)},
              {"superfields", fields(FieldSpec::Type::superfield)},
              {"parameters", section(spec.parameters)},
              {"potential", terms(TermSpec::Section::potential)},
              {"yukawa", terms(TermSpec::Section::yukawa)},
              {"superpotential", terms(TermSpec::Section::superpotential)},
              {"soft", terms(TermSpec::Section::soft)},
              {"vevs", section(spec.vevs)},
              {"schemes", section(spec.schemes)},
              {"scheme_definitions", section(spec.scheme_definitions)},
              {"default_scheme", into(spec.default_scheme)},
              {"measured_masses", section(spec.measured_masses)},
              {"measured_constants", section(spec.measured_constants)},
              {"standard_particles", section(spec.standard_particles)},
              {"decay_switches", section(spec.decay_switches)},
              {"particles", section(spec.particles)}});
  if (spec.name.empty()) throw InputError(spec.where, "the model has no `name`");
  require_deliberate_replacements(inherited, spec);
}

}  // namespace decayscan
