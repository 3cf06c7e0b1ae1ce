#include "decayscan/io/slha_output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "blocks.hpp"
#include "decay_tables.hpp"
#include "decayscan/io/fate.hpp"
#include "decayscan/io/mass_check.hpp"
#include "decayscan/io/outside_particles.hpp"
#include "decayscan/io/particle_names.hpp"
#include "decayscan/io/printable.hpp"
#include "decayscan/renumbering.hpp"
#include "decayscan/restatement.hpp"

namespace decayscan {
namespace {

std::string line(const std::string& text) { return slha_text(text) + "\n"; }

std::optional<double> value_at(const Input& input, const std::string& address) {
  const auto entry = input.entries.find(address);
  return entry == input.entries.end() ? std::nullopt : entry->second.value;
}

std::string table_text(const char* keyword, int parent, const DecayTable& table, const ParticleNames& names) {
  const auto remark = [](const std::string& text) { return text.empty() ? "" : " (" + text + ")"; };
  std::string text = line(fmt::format("{} {:>9}   {:.16e}   # {}{}", keyword, parent, table.width, names.name(parent),
                                      remark(table.remark)));
  std::vector<std::pair<FinalState, DecayTable::Row>> rows(table.rows.begin(), table.rows.end());
  std::ranges::stable_sort(rows, std::greater{}, [](const auto& row) { return row.second.ratio; });
  for (const auto& [state, row] : rows) {
    text += line(fmt::format("   {:.16e}   {} {:>9}   # {} -> {}{}", row.ratio, state.size(), fmt::join(state, " "),
                             names.name(parent), names.final_state(state), remark(row.remark)));
  }
  return text;
}

/// In the form of Alwall et al., arXiv:0712.3311, in which readers take the comment for the names.
std::string quantum_numbers(const ParticleInfo& p) {
  const auto word = [](const std::string& name) {
    std::string text = slha_text(name);
    std::ranges::replace(text, ' ', '_');
    return text;
  };
  const double thirds = std::round(3e9 * p.charge) / 1e9 + 0.0;
  return fmt::format(
      "BLOCK QNUMBERS {}   # {}{}\n    1 {:>4}   # 3 times the electric charge\n    2 {:>4}   # 2s + 1\n"
      "    3 {:>4}   # colour representation\n    4 {:>4}   # 0 if it is its own antiparticle\n",
      p.pdg, word(p.name), p.antiname.empty() ? "" : " " + word(p.antiname), thirds, p.spin_states, p.colour,
      p.antiname.empty() ? 0 : 1);
}

class Writer {
 public:
  Writer(const Model& model, const TextFile& file, const PointResult& result, const Options& options,
         const std::vector<Setting>& settings, std::span<const double> values)
      : result_(result),
        document_(parse_document(file.text, file.source)),
        input_(to_input(document_)),
        restatement_(restate(model, input_, settings, values)),
        blocks_(document_.blocks) {
    const Calculator calculator(model, input_, settings, options);
    particles_ = calculator.particles();
    notes_ = calculator.notes(values);
    moved_ = renumbering(model, input_);
    input_ = renumbered(model, input_);
    if (!restatement_.changes_parameters) warnings_ = mass_warnings(input_, particles_, result);
    if (!moved_.empty())
      warnings_.emplace_back("the codes in MASS and DECAY now go by mass, unlike those of the input");
    edit_parameters();
    edit_masses();
    edit_gravitino_mass(settings, values);
    std::string flags = options.scheme.empty() ? "" : " --scheme " + options.scheme;
    for (const std::size_t k : restatement_.without_address)
      flags += fmt::format(" --set {}={}", settings[k].key, values[k]);
    notes_.insert(notes_.begin(),
                  fmt::format("these widths come from 'decayscan point --model {}{}'", model.name(), flags));
    if (!flags.empty()) warnings_.push_back("SLHA has no entry for some settings, so read this file with" + flags);
    if (restatement_.partial_widths) warnings_.emplace_back("an option leaves out channels or their corrections");
  }

  SlhaOutput write(const SlhaStyle& style, const std::vector<int>& parents, const std::vector<Setting>& settings) {
    const ChosenTables tables = choose_tables(request(style, parents, settings));
    warnings_.insert(warnings_.end(), tables.warnings.begin(), tables.warnings.end());
    if (std::ranges::any_of(result_.channels, [](const Channel& c) { return c.parent < 0; })) {
      warnings_.emplace_back(
          "CP is violated, but SLHA has one table for a particle and its antiparticle: the particle's");
    }
    std::string text;
    for (const SlhaLine& above : document_.preamble) text += comment_line(above);
    text += information(style) + blocks_text();
    const ParticleNames names(has_complete_totals(result_) ? with_outside_particles(particles_) : particles_);
    for (const auto& [code, table] : tables.lo) {
      const auto ours = tables.nlo.find(code);
      text += table_text("DECAY", code, ours == tables.nlo.end() || style.decay1l ? table : ours->second, names);
    }
    if (style.decay1l) {
      for (const auto& [code, table] : tables.nlo) text += table_text("DECAY1L", code, table, names);
    }
    return {text + cross_sections(), warnings_};
  }

 private:
  void edit_parameters() {
    for (const std::string& address : restatement_.outdated) blocks_.remove(address);
    for (const auto& [address, entry] : restatement_.entries) {
      if (!address.starts_with("MASS.")) blocks_.set(address, entry.value, entry.name);
    }
    for (const std::string& block : restatement_.running_blocks) blocks_.set_scale(block, restatement_.scale);
    const bool has_mixing = std::ranges::any_of(document_.blocks, [](const SlhaSection& block) {
      return block.name.ends_with("MIX") && block.name != "HMIX" && block.name != "IMHMIX";
    });
    if (has_mixing && restatement_.changes_parameters) {
      warnings_.emplace_back("parameters are changed, but the mixing matrices and other results are still the input's");
    }
    if (!has_mixing && std::ranges::count(document_.blocks, "MODSEL", &SlhaSection::name) > 0) {
      warnings_.emplace_back(
          "there are no mixing matrices, so Pythia takes the masses only from a copy without MODSEL");
    }
  }

  void edit_masses() {
    const ParticleNames names(particles_);
    for (const Particle& particle : result_.particles) {
      const std::string address = mass_address(particle.pdg);
      const auto mass = static_cast<double>(particle.mass);
      const double given = value_at(input_, address).value_or(0);
      // Other programs would take the running mass of a light fermion for its pole mass.
      const bool is_light = is_standard(particle.pdg) && particle.pdg != 6 && particle.pdg != 23 && particle.pdg != 24;
      if (is_light && given == 0 && std::abs(mass - static_cast<double>(particle.tree_mass)) <= 1e-14 * mass) continue;
      // The sign of a Majorana mass belongs to the input's mixing matrix.
      blocks_.set(address, given < 0 ? -mass : mass, names.name(particle.pdg));
      const auto parameter = restatement_.entries.find(address);
      if (parameter != restatement_.entries.end() &&
          std::abs(std::abs(parameter->second.value) - mass) > 1e-12 * mass) {
        warnings_.push_back(fmt::format("{} is now the pole mass, but the model reads it as the parameter {} = {}",
                                        address, parameter->second.name, parameter->second.value));
      }
    }
  }

  /// It is no particle of the model, so the input's entry stays unless a setting replaces it.
  void edit_gravitino_mass(const std::vector<Setting>& settings, std::span<const double> values) {
    const std::string address = mass_address(kGravitinoCode);
    if (std::ranges::count(particles_, kGravitinoCode, &ParticleInfo::pdg) > 0) return;
    std::optional<double> mass;
    if (const auto entry = restatement_.entries.find(address); entry != restatement_.entries.end()) {
      mass = entry->second.value;
    }
    for (std::size_t k = 0; k < settings.size(); ++k) {
      if (upper_case(settings[k].key) == address) mass = values[k];
    }
    if (!mass) return;
    blocks_.set(address, *mass, "~G");
    input_.entries[address].value = mass;
  }

  [[nodiscard]] TableRequest request(const SlhaStyle& style, const std::vector<int>& parents,
                                     const std::vector<Setting>& settings) const {
    TableRequest request{document_, input_, particles_, result_, moved_};
    request.outdated = restatement_.changes_parameters;
    for (const ParticleInfo& p : particles_) {
      const bool is_named = std::ranges::count(parents, p.pdg) > 0;
      const bool is_left_out = (!parents.empty() && !is_named) || restatement_.switched_off.contains(p.pdg);
      const auto particle = std::ranges::find(result_.particles, p.pdg, &Particle::pdg);
      if (!is_left_out && particle != result_.particles.end() && particle->width >= 0) request.computed.insert(p.pdg);
      const auto sets_mass = [&](const Setting& s) { return upper_case(s.key) == mass_address(p.pdg); };
      if (is_named || style.replace_sm || std::ranges::any_of(settings, sets_mass)) request.asked_for.insert(p.pdg);
    }
    return request;
  }

  /// All warnings share one entry, since MadGraph refuses a second.
  [[nodiscard]] std::string information(const SlhaStyle& style) const {
    std::string text = "BLOCK DCINFO   # decay calculator\n    1   decayscan\n";
    if (!style.version.empty()) text += line("    2   " + style.version);
    std::string joined = fmt::format("{}", fmt::join(warnings_, "; "));
    std::ranges::replace(joined, '#', ' ');
    if (!joined.empty()) text += line("    3   " + joined);
    text += style.decay1l ? "# DECAY is at tree level and DECAY1L at one loop" : "# DECAY is at one loop";
    text += " (method: arXiv:1703.09237), except for what is marked as from the input.\n";
    if (const auto program = input_.entries.find("DCINFO.1"); program != input_.entries.end()) {
      text += line("# The input's tables are by " + program->second.text + ".");
    }
    for (const std::string& note : notes_) text += line("# Note: " + note);
    return text;
  }

  /// Whether it is beyond the SM, and of the model or one of our daughters.
  [[nodiscard]] bool is_new(int code) const {
    if (std::ranges::count(particles_, code, &ParticleInfo::pdg) > 0) return !is_standard(code) && code != 25;
    const auto has_it = [&](const OtherChannel& c) { return std::ranges::count(c.daughters, code) > 0; };
    return !is_hadron(code) && std::ranges::any_of(result_.other_channels, has_it);
  }

  std::string blocks_text() {
    blocks_.remove_block("DCINFO");
    std::string numbers;
    for (const ParticleInfo& particle : with_outside_particles(particles_)) {
      if (!is_new(particle.pdg)) continue;
      blocks_.remove_block(fmt::format("QNUMBERS.{}", particle.pdg));
      numbers += quantum_numbers(particle);
    }
    return blocks_.text() + numbers;
  }

  [[nodiscard]] std::string cross_sections() const {
    std::string text;
    for (const SlhaSection& table : document_.tables) {
      if (table.name != "XSECTION" || restatement_.changes_parameters || !moved_.empty()) continue;
      text += line(table.header.text + "   #" + table.header.comment);
      for (const SlhaLine& row : table.lines) text += data_line(row);
    }
    return text;
  }

  const PointResult& result_;
  SlhaDocument document_;
  Input input_;
  Restatement restatement_;
  BlockEditor blocks_;
  std::vector<ParticleInfo> particles_;
  std::map<int, int> moved_;
  std::vector<std::string> notes_, warnings_;
};

}  // namespace

SlhaOutput write_slha(const Model& model, const TextFile& input, const PointResult& result, const SlhaStyle& style,
                      const Options& options, const std::vector<Setting>& settings, std::span<const double> values) {
  if (result.status != PointStatus::ok) throw std::invalid_argument("a failed point has no decay tables");
  return Writer(model, input, result, options, settings, values).write(style, options.parents, settings);
}

}  // namespace decayscan
