#include "decayscan/io/scan/results_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "definition_file.hpp"
#include "first_version.hpp"
#include "other_reader.hpp"
#include "slab.hpp"

namespace decayscan::scan {
namespace {

h5::Group open_results(const std::string& path) {
  h5::Group root = h5::open_file(path);
  if (!root.has_attribute("format") || root.text("format") != format_name) {
    throw InputError({path}, "this is not a results file of decayscan");
  }
  if (const double version = root.number("format_version"); version > format_version) {
    throw InputError({path},
                     fmt::format("the file has format {}, and this program reads up to {}", version, format_version));
  }
  return root;
}

/// Format 1 lacks them, and `particles/omitted_width`.
bool has_other_channels(const h5::Group& root) { return root.number("format_version") >= 2; }

Index count_in(const h5::Group& group, const std::string& name, double least, const std::string& path) {
  const double count = group.number(name);
  if (!(count >= least && count < 1e9)) throw InputError({path}, "the attribute " + name + " is damaged");
  return static_cast<Index>(count);
}

Layout read_layout(const h5::Group& root, const Definition& definition, const std::string& path) {
  Extents extents{read_channel_keys(root.group("channels")), root.dataset("points/reason").element_bytes()};
  const std::vector<std::string> names = root.group("channels").dataset_names();
  for (std::size_t k = 0; k < kChannelDetails.size(); ++k) {
    if (std::ranges::count(names, kChannelDetails[k].first) > 0) extents.details |= DetailSet{1} << k;
  }
  extents.has_details = has_optional(extents.details);
  if (definition.has_files()) {
    extents.file_name_bytes = root.dataset("points/file").element_bytes();
    extents.file_bytes = root.dataset("points/slha").element_bytes();
  }
  const Index points = root.dataset("points/index").shape().at(0);
  if (!has_other_channels(root)) return {definition, extents, points};
  const h5::Group others = root.group("other_channels");
  extents.other_channels = read_other_keys(others);
  extents.most_other_channels = count_in(others, "most_per_point", 0, path);
  return {definition, extents, points, count_in(others, "block_points", 1, path)};
}

void count_flags(const h5::Dataset& dataset, Range columns, std::map<ChannelStatus, Index>& counts) {
  for (const auto bits : dataset.read<std::uint16_t>(columns)) {
    if (bits == 0) continue;
    for (const ChannelStatus status : kStatusesByGravity) {
      if (Flags{bits}.has(status)) ++counts[status];
    }
  }
}

}  // namespace

struct ResultsFile::State {
  explicit State(const std::string& file)
      : path(file),
        root(open_results(file)),
        definition(read_definition(root)),
        layout(read_layout(root, definition, path)),
        is_first_version(first_version::has_written(root, definition, path)) {
    if (has_other_channels(root)) others.emplace(root, layout, path);
    for (const auto& spec : layout.datasets) {
      auto& dataset = datasets.emplace_back();
      if (spec.path.empty() || lacks(datasets.size() - 1)) continue;
      dataset.emplace(root.dataset(spec.path));
      if (dataset->shape() != spec.shape || dataset->element_bytes() != spec.element_bytes) {
        throw InputError({path},
                         "the dataset " + spec.path + " does not have the shape or type that decayscan gave it");
      }
    }
    if (layout.points > 0) first = datasets[field::index]->read<Index>({0, 1})[0];
  }

  [[nodiscard]] bool lacks(std::size_t dataset) const {
    return (is_first_version && first_version::lacks(dataset)) || (!others && dataset == field::omitted_width);
  }

  /// For each of some columns of a slab.
  [[nodiscard]] std::vector<std::vector<OtherChannel>> other_channels(Index slab, Range columns) const {
    std::vector<std::vector<OtherChannel>> found(columns.size());
    if (!others) return found;
    others->read(slab, {0, layout.extents.other_channels.size()}, columns,
                 [&](Index column, OtherChannel c) { found[column - columns.first].push_back(std::move(c)); });
    return found;
  }

  /// Fills in what an earlier format lacks.
  void complete(PointResult& result) const {
    if (is_first_version) first_version::complete(result);
    if (others) return;
    for (Particle& particle : result.particles) particle.omitted_width = std::numeric_limits<double>::quiet_NaN();
  }

  std::string path;
  h5::Group root;
  Definition definition;
  Layout layout;
  bool is_first_version;
  std::vector<std::optional<h5::Dataset>> datasets;
  std::optional<OtherReader> others;
  /// The number of the point in column 0.
  Index first = 0;
  std::mutex mutex;
};

ResultsFile::ResultsFile(const std::string& path) : state_(std::make_shared<State>(path)) {}

const std::string& ResultsFile::path() const { return state_->path; }
const Definition& ResultsFile::definition() const { return state_->definition; }
Range ResultsFile::points() const { return {state_->first, state_->first + state_->layout.points}; }
const Extents& ResultsFile::extents() const { return state_->layout.extents; }

int ResultsFile::reruns() const {
  int count = 0;
  while (state_->root.has_group(fmt::format("history/{}", count + 1))) ++count;
  return count;
}

void ResultsFile::read(const RangeSet& wanted, const RecordVisitor& visit) const {
  const State& s = *state_;
  const RangeSet held = wanted.within(points());
  if (held.empty()) return;
  const auto slab_of = [&](Index point) { return (point - s.first) / s.layout.slab_points; };
  const Index last = slab_of(held.ranges().back().end - 1);
  for (Index number = slab_of(held.ranges().front().first); number <= last; ++number) {
    const Range all = s.layout.columns_of(number);
    const RangeSet here = wanted.within({s.first + all.first, s.first + all.end});
    if (here.empty()) continue;
    Slab slab(s.layout, {here.ranges().front().first - s.first, here.ranges().back().end - s.first});
    for (std::size_t i = 0; i < s.datasets.size(); ++i) {
      if (s.datasets[i]) slab.load(i, s.datasets[i]->read_bytes(slab.columns()));
    }
    auto other_channels = s.other_channels(number, slab.columns());
    for (const Range range : here.ranges()) {
      for (Index index = range.first; index < range.end; ++index) {
        PointRecord record = slab.get(index - s.first);
        record.result.other_channels = std::move(other_channels[index - s.first - slab.columns().first]);
        s.complete(record.result);
        visit(record);
      }
    }
  }
}

PointInput ResultsFile::input(Index index) const {
  const std::lock_guard lock(state_->mutex);
  const Range column{index - state_->first, index - state_->first + 1};
  const auto text = [&](std::size_t dataset) {
    const Bytes padded = state_->datasets[dataset] ? state_->datasets[dataset]->read_bytes(column) : "";
    return padded.substr(0, padded.find('\0'));
  };
  PointInput input{index, {}, {text(field::file_name), text(field::file_text)}};
  for (std::size_t i = field::first_parameter; i < state_->datasets.size(); ++i) {
    input.parameters.push_back(state_->datasets[i]->read<double>(column)[0]);
  }
  return input;
}

std::vector<ResultsFile::OtherAtPoint> ResultsFile::other_channel(int parent, const std::vector<int>& daughters) const {
  const State& s = *state_;
  const std::vector<OtherKey>& keys = s.layout.extents.other_channels;
  const Index row = std::ranges::find(keys, other_key(parent, daughters)) - keys.begin();
  std::vector<OtherAtPoint> found;
  if (!s.others || row == keys.size()) return found;
  for (Index slab = 0; slab < s.layout.slabs(); ++slab) {
    s.others->read(slab, {row, row + 1}, s.layout.columns_of(slab), [&](Index column, OtherChannel channel) {
      found.push_back({s.first + column, std::move(channel)});
    });
  }
  return found;
}

ResultsFile::Trouble ResultsFile::trouble() const {
  const State& s = *state_;
  Trouble trouble;
  for (Index slab = 0; slab < s.layout.slabs(); ++slab) {
    const Range columns = s.layout.columns_of(slab);
    const auto statuses = s.datasets[field::point_status]->read<std::uint8_t>(columns);
    const auto precisions = s.datasets[field::point_precision]->read<std::uint8_t>(columns);
    const auto unstable = s.datasets[field::unstable]->read<Index>(columns);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Range point{s.first + columns.first + i, s.first + columns.first + i + 1};
      if (const PointStatus status{statuses[i]}; status != PointStatus::ok) {
        trouble.failed.append(point);
        ++trouble.failures[status];
      }
      if (unstable[i] > 0) trouble.unstable.append(point);
      if (unstable[i] > 0 && Precision{precisions[i]} != Precision::quad) trouble.repairable.append(point);
    }
  }
  return trouble;
}

ResultsFile::Census ResultsFile::census() const {
  const State& s = *state_;
  Census census;
  std::array<Index, 256> statuses{}, precisions{};
  for (Index slab = 0; slab < s.layout.slabs(); ++slab) {
    const Range columns = s.layout.columns_of(slab);
    for (const auto code : s.datasets[field::channel_status]->read<std::uint8_t>(columns)) ++statuses[code];
    for (const auto code : s.datasets[field::channel_precision]->read<std::uint8_t>(columns)) ++precisions[code];
    if (s.is_first_version) continue;
    count_flags(*s.datasets[field::channel_flags], columns, census.by_flag);
    count_flags(*s.datasets[field::particle_flags], columns, census.totals_by_flag);
    if (!s.others) continue;
    const Range entries = s.others->entries(slab);
    for (const auto code : s.others->dataset(other_field::status).read<std::uint8_t>(entries)) ++statuses[code];
    for (const auto code : s.others->dataset(other_field::precision).read<std::uint8_t>(entries)) ++precisions[code];
    count_flags(s.others->dataset(other_field::flags), entries, census.by_flag);
  }
  for (std::uint8_t code = 0; code < failed_point; ++code) {
    if (statuses[code] > 0) census.by_status[ChannelStatus{code}] = statuses[code];
    if (precisions[code] > 0 && code > 0) census.by_precision[Precision{code}] = precisions[code];
  }
  if (s.is_first_version) {
    census.by_flag = census.by_status;
    census.by_flag.erase(ChannelStatus::ok);
  }
  return census;
}

}  // namespace decayscan::scan
