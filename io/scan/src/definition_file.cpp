#include "definition_file.hpp"

#include <algorithm>

#include "decayscan/io/options.hpp"

namespace decayscan::scan {
namespace {

constexpr std::array key_names{"parent", "daughter1", "daughter2"};

template <class Item, class Projection>
auto each(const std::vector<Item>& items, const Projection& projection) {
  std::vector<std::decay_t<std::invoke_result_t<Projection, const Item&>>> values(items.size());
  std::ranges::transform(items, values.begin(), projection);
  return values;
}

/// Sets one member of every item, and makes as many items as there are values.
template <class Item, class Value>
void set_each(std::vector<Item>& items, Value Item::*member, const std::vector<Value>& values) {
  items.resize(std::max(items.size(), values.size()));
  for (std::size_t i = 0; i < values.size(); ++i) items[i].*member = values[i];
}

TextFile read_text(const h5::Dataset& dataset) { return {dataset.text("source"), dataset.texts().at(0)}; }

}  // namespace

void write_channel_keys(const h5::Group& group, const std::vector<ChannelKey>& channels) {
  for (std::size_t leg = 0; leg < key_names.size(); ++leg) {
    group.write_integers(key_names[leg], each(channels, [&](const ChannelKey& key) { return key[leg]; }));
  }
}

std::vector<ChannelKey> read_channel_keys(const h5::Group& group) {
  std::vector<ChannelKey> channels;
  for (std::size_t leg = 0; leg < key_names.size(); ++leg) {
    const auto codes = group.dataset(key_names[leg]).read_all<int>();
    channels.resize(codes.size());
    for (std::size_t i = 0; i < codes.size(); ++i) channels[i][leg] = codes[i];
  }
  return channels;
}

void write_other_keys(const h5::Group& group, const std::vector<OtherKey>& keys) {
  std::size_t columns = kMostDaughters;
  for (const OtherKey& key : keys) columns = std::max(columns, key.size() - 1);
  std::vector<int> daughters;
  for (const OtherKey& key : keys) {
    daughters.insert(daughters.end(), key.begin() + 1, key.end());
    daughters.insert(daughters.end(), columns + 1 - key.size(), 0);
  }
  group.write_integers("parent", each(keys, [](const OtherKey& key) { return key.front(); }));
  group.write_integers("daughters", {keys.size(), columns}, daughters);
}

std::vector<OtherKey> read_other_keys(const h5::Group& group) {
  const auto parents = group.dataset("parent").read_all<int>();
  const h5::Dataset table = group.dataset("daughters");
  const Index columns = table.shape().at(1);
  const auto daughters = table.read<int>({0, parents.size()}, {0, columns});
  std::vector<OtherKey> keys;
  for (std::size_t row = 0; row < parents.size(); ++row) {
    OtherKey& key = keys.emplace_back(1, parents[row]);
    std::ranges::remove_copy(std::span(daughters).subspan(row * columns, columns), std::back_inserter(key), 0);
  }
  return keys;
}

void write_particles(const h5::Group& table, const std::vector<ParticleInfo>& particles) {
  table.write_integers("particles/pdg", each(particles, &ParticleInfo::pdg));
  table.write_texts("particles/name", each(particles, &ParticleInfo::name));
  table.write_texts("particles/antiname", each(particles, &ParticleInfo::antiname));
}

void write_definition(const h5::Group& root, const Definition& d) {
  const h5::Group scan = root.create_group("scan");
  scan.set_text("model", d.model_name);
  scan.set_text("method", d.method);
  scan.set_number("points", d.points);
  scan.set_text("precision", std::string(to_string(d.precision)));
  scan.set_number("tolerance", d.tolerance);
  scan.set_text("scheme", d.scheme);
  scan.write_text("card", d.card.text).set_text("source", d.card.source);
  scan.write_text("base", d.base.text).set_text("source", d.base.source);
  scan.write_texts("model/source", each(d.model, &ModelText::source));
  scan.write_texts("model/text", each(d.model, &ModelText::text));
  scan.write_texts("parameters", d.parameters);
  scan.write_integers("parents", d.parents);
  write_channel_keys(scan.create_group("channels"), d.channels);
  write_other_keys(scan.create_group("other_channels"), d.other_channels);
  scan.write_texts("options/name", each(d.options, &OptionValue::name));
  scan.write_reals("options/value", each(d.options, &OptionValue::value));
  scan.write_texts("notes", d.notes);
  scan.write_texts("fingerprint/what", each(d.fingerprint, &Mark::what));
  scan.write_texts("fingerprint/value", each(d.fingerprint, &Mark::value));
}

Definition read_definition(const h5::Group& root) {
  const h5::Group scan = root.group("scan");
  Definition d;
  d.model_name = scan.text("model");
  d.method = scan.text("method");
  d.points = static_cast<Index>(scan.number("points"));
  d.precision = parse_precision(scan.text("precision"), {});
  d.tolerance = scan.number("tolerance");
  d.scheme = scan.text("scheme");
  d.card = read_text(scan.dataset("card"));
  d.base = read_text(scan.dataset("base"));
  set_each(d.model, &ModelText::source, scan.dataset("model/source").texts());
  set_each(d.model, &ModelText::text, scan.dataset("model/text").texts());
  d.parameters = scan.dataset("parameters").texts();
  d.parents = scan.dataset("parents").read_all<int>();
  d.channels = read_channel_keys(scan.group("channels"));
  if (scan.has_group("other_channels")) d.other_channels = read_other_keys(scan.group("other_channels"));
  d.notes = scan.dataset("notes").texts();
  set_each(d.fingerprint, &Mark::what, scan.dataset("fingerprint/what").texts());
  set_each(d.fingerprint, &Mark::value, scan.dataset("fingerprint/value").texts());
  if (scan.has_group("options")) {
    set_each(d.options, &OptionValue::name, scan.dataset("options/name").texts());
    set_each(d.options, &OptionValue::value, scan.dataset("options/value").read_all<double>());
  } else {
    d.options = {{std::string(defaults_option), first_defaults}};
  }
  set_each(d.particles, &ParticleInfo::pdg, root.dataset("particles/pdg").read_all<int>());
  set_each(d.particles, &ParticleInfo::name, root.dataset("particles/name").texts());
  set_each(d.particles, &ParticleInfo::antiname, root.dataset("particles/antiname").texts());
  return d;
}

}  // namespace decayscan::scan
