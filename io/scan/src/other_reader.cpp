#include "other_reader.hpp"

#include <algorithm>

namespace decayscan::scan {
namespace {

/// The values of some consecutive entries.
class Entries {
 public:
  Entries(const OtherReader& reader, Range range)
      : lo_(parts(reader, other_field::lo, range)),
        width_(parts(reader, other_field::width, range)),
        ratios_(reader.dataset(other_field::branching_ratio).read<double>(range)),
        errors_(reader.dataset(other_field::rel_error).read<double>(range)),
        precisions_(reader.dataset(other_field::precision).read<std::uint8_t>(range)),
        statuses_(reader.dataset(other_field::status).read<std::uint8_t>(range)),
        flags_(reader.dataset(other_field::flags).read<std::uint16_t>(range)) {}

  [[nodiscard]] OtherChannel channel(const OtherKey& key, std::size_t i) const {
    return {.parent = key.front(),
            .daughters = {key.begin() + 1, key.end()},
            .lo = join({lo_[0][i], lo_[1][i], lo_[2][i]}),
            .width = join({width_[0][i], width_[1][i], width_[2][i]}),
            .branching_ratio = ratios_[i],
            .rel_error = errors_[i],
            .precision = Precision{precisions_[i]},
            .status = ChannelStatus{statuses_[i]},
            .flags = {flags_[i]}};
  }

 private:
  using Parts = std::array<std::vector<double>, 3>;

  static Parts parts(const OtherReader& reader, std::size_t place, Range range) {
    Parts all;
    for (std::vector<double>& part : all) part = reader.dataset(place++).read<double>(range);
    return all;
  }

  Parts lo_, width_;
  std::vector<double> ratios_, errors_;
  std::vector<std::uint8_t> precisions_, statuses_;
  std::vector<std::uint16_t> flags_;
};

}  // namespace

OtherReader::OtherReader(const h5::Group& root, const Layout& layout, std::string path)
    : layout_(layout), path_(std::move(path)) {
  for (const auto& spec : layout.other_datasets) {
    datasets_.push_back(root.dataset(spec.path));
    require(datasets_.back().shape() == spec.shape && datasets_.back().element_bytes() == spec.element_bytes);
  }
}

void OtherReader::require(bool is_sound) const {
  if (!is_sound) throw InputError({path_}, "the datasets under other_channels are not as decayscan wrote them");
}

std::vector<Index> OtherReader::starts(Index slab, Range rows) const {
  auto found = datasets_[other_field::start].read<Index>({rows.first, rows.end + 1}, {slab, slab + 1});
  const Range room = layout_.other_datasets[other_field::column].columns_of(slab);
  require(std::ranges::is_sorted(found) && found.front() >= room.first && found.back() <= room.end);
  return found;
}

Range OtherReader::entries(Index slab) const {
  const std::vector<Index> first = starts(slab, {0, layout_.extents.other_channels.size()});
  return {first.front(), first.back()};
}

void OtherReader::read(Index slab, Range rows, Range columns, const Visitor& visit) const {
  const std::vector<Index> first = starts(slab, rows);
  const Range range{first.front(), first.back()};
  if (range.size() == 0) return;
  const auto column_of = datasets_[other_field::column].read<Index>(range);
  const Entries values(*this, range);
  const Range of_slab = layout_.columns_of(slab);
  for (Index row = 0; row < rows.size(); ++row) {
    const OtherKey& key = layout_.extents.other_channels[rows.first + row];
    for (Index i = first[row] - range.first; i < first[row + 1] - range.first; ++i) {
      require(of_slab.contains(column_of[i]));
      if (columns.contains(column_of[i])) visit(column_of[i], values.channel(key, i));
    }
  }
}

}  // namespace decayscan::scan
