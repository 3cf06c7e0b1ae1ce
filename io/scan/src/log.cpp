#include "decayscan/io/scan/log.hpp"

#include <zlib.h>

#include <algorithm>
#include <filesystem>
#include <span>

#include "decayscan/scan/signals.hpp"

namespace decayscan::scan {
namespace {

/// Stands before the records of consecutive points.
struct Header {
  Range points;
  std::uint64_t bytes = 0;
  std::uint64_t checksum = 0;
};

constexpr std::size_t entry_bytes = 256 << 10;

/// The checksum of zeros is not zero, so the blank end that a power cut can leave is no entry.
std::uint64_t checksum_of(Header header, const Bytes& records) {
  header.checksum = 0;
  const uLong start = crc32_z(0, reinterpret_cast<const Bytef*>(&header), sizeof header);
  return crc32_z(start, reinterpret_cast<const Bytef*>(records.data()), records.size());
}

struct WholeEntry {
  Header header;
  Bytes records;
};

std::optional<WholeEntry> read_entry(const File& log, std::uint64_t offset) {
  const Bytes start = log.read(offset, sizeof(Header));
  if (start.size() < sizeof(Header)) return std::nullopt;
  const auto header = unpack<Header>(start);
  if (header.bytes > log.size() - offset - sizeof header) return std::nullopt;
  Bytes records = log.read(offset + sizeof header, header.bytes);
  if (checksum_of(header, records) != header.checksum) return std::nullopt;
  return WholeEntry{header, std::move(records)};
}

}  // namespace

void LogWriter::append(const std::vector<Outcome>& ascending) {
  if (!file_) {
    file_ = File::create(path_);
    sync_folder(std::filesystem::path(path_).parent_path());
    index_.logs_ = {path_};
  }
  Bytes records;
  for (auto next = ascending.begin(); next != ascending.end();) {
    Header header{{next->index, next->index}};
    records.clear();
    for (; next != ascending.end() && next->index == header.points.end && records.size() < entry_bytes; ++next) {
      records += next->record;
      ++header.points.end;
    }
    header.bytes = records.size();
    header.checksum = checksum_of(header, records);
    index_.add_entry(header.points, end_, records);
    file_->append(records.insert(0, pack(header)));
    end_ += records.size();
  }
  file_->sync();
}

void LogIndex::add_entry(Range points, std::uint64_t offset, std::string_view records) {
  entries_.push_back({points, logs_.size() - 1, offset});
  longest_ = 0;
  for (Unpacker bytes(records); !bytes.empty();) {
    const PointRecord record = decode(bytes);
    extents_.include(record);
    tally_ += tally_of(record.result);
  }
}

void LogIndex::add_log(const std::string& path) {
  if (!std::filesystem::exists(path)) return;
  const File log = File::open(path);
  logs_.push_back(path);
  std::uint64_t offset = 0;
  while (const auto entry = read_entry(log, offset)) {
    add_entry(entry->header.points, offset, entry->records);
    offset += sizeof(Header) + entry->records.size();
    // The caller finds the request too, and so does not take the part for the whole.
    if (stop_requested()) return;
  }
}

void LogIndex::add(const LogIndex& other) {
  for (const Entry& entry : other.entries_) entries_.push_back({entry.points, entry.log + logs_.size(), entry.offset});
  logs_.insert(logs_.end(), other.logs_.begin(), other.logs_.end());
  extents_.include(other.extents_);
  tally_ += other.tally_;
  longest_ = 0;
}

void LogIndex::sort() {
  std::ranges::stable_sort(entries_, {}, [](const Entry& entry) { return entry.points.first; });
  for (const Entry& entry : entries_) longest_ = std::max(longest_, entry.points.size());
}

RangeSet LogIndex::points() const {
  std::vector<Range> ranges(entries_.size());
  std::ranges::transform(entries_, ranges.begin(), &Entry::points);
  return RangeSet(std::move(ranges));
}

void LogIndex::read(Range range, const RecordVisitor& visit) const {
  std::span near(entries_);
  if (longest_ > 0) {
    near = {
        std::ranges::partition_point(near, [&](const Entry& e) { return e.points.first + longest_ <= range.first; }),
        std::ranges::partition_point(near, [&](const Entry& e) { return e.points.first < range.end; })};
  }
  for (const Entry& place : near) {
    if (overlap(place.points, range).size() == 0) continue;
    const auto entry = read_entry(File::open(logs_[place.log]), place.offset);
    if (!entry) throw std::runtime_error(logs_[place.log] + ": the log has been damaged");
    for (Unpacker bytes(entry->records); !bytes.empty();) {
      const PointRecord record = decode(bytes);
      if (range.contains(record.input.index)) visit(record);
    }
  }
}

}  // namespace decayscan::scan
