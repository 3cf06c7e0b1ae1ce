#include "decayscan/io/scan/rows.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "decayscan/io/table.hpp"
#include "decayscan/scan/signals.hpp"
#include "hdf5.hpp"

namespace decayscan::scan {
namespace {

constexpr std::size_t max_files = 10'000'000;

class RowWriter {
 public:
  explicit RowWriter(const std::string& path) : file_(File::create(path)) {}

  void add(std::string_view row, std::string_view identity) {
    buffer_ += row;
    digest.add(identity);
    ++count;
    if (buffer_.size() >= 1 << 20) flush();
  }

  void add(const std::vector<double>& numbers) {
    const std::string_view row(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double));
    add(row, row);
  }

  void close() {
    flush();
    file_.sync();
  }

  Index count = 0;
  Digest digest;

 private:
  void flush() {
    throw_if_stop_requested();
    file_.append(buffer_);
    buffer_.clear();
  }

  File file_;
  Bytes buffer_;
};

TableReader open_text_table(const RowSource& source, const std::function<bool(const std::string&)>& is_known) {
  if (source.group != "/") throw InputError(source.where, "'group' has an effect only on an HDF5 table");
  if (source.columns.empty()) return {source.table, is_known, "a parameter of the model or a variable of the card"};
  const auto is_wanted = [&](const std::string& name) {
    return std::ranges::count(source.columns, upper_case(name), upper_case) > 0;
  };
  return {source.table, is_wanted, quote(source.columns.front())};
}

void copy_text_table(const RowSource& source, RowWriter& writer) {
  TableReader table = open_text_table(source, {});
  std::vector<std::size_t> columns;
  for (const std::string& name : source.columns) columns.push_back(table.column(name));
  for (std::vector<double> row(columns.size()); table.next(); writer.add(row)) {
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = table.number(columns[i]);
  }
}

h5::Group open_table_group(const RowSource& source) {
  const h5::Group root = h5::open_file(source.table);
  if (!root.has_group(source.group)) throw InputError({source.table}, "there is no group " + quote(source.group));
  return root.group(source.group);
}

void copy_hdf5_table(const RowSource& source, RowWriter& writer) {
  const h5::Group group = open_table_group(source);
  std::vector<h5::Dataset> datasets;
  for (const std::string& name : source.columns) {
    const auto names = group.dataset_names();
    if (std::ranges::count(names, name) == 0) {
      throw InputError({source.table}, "there is no dataset " + quote(name) + suggestion(name, names));
    }
    datasets.push_back(group.dataset(name));
    if (datasets.back().shape().size() != 1 || !datasets.back().is_numeric() ||
        datasets.back().shape() != datasets.front().shape()) {
      throw InputError({source.table},
                       "the dataset " + quote(name) + " must be a list of numbers, as long as the others");
    }
  }
  const Index rows = datasets.front().shape()[0];
  if (rows > max_points) throw InputError({source.table}, "the table has more than 1e10 rows");
  constexpr Index block = 8192;
  std::vector<std::vector<double>> columns(datasets.size());
  std::vector<double> row(datasets.size());
  for (Index index = 0; index < rows; ++index) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (index % block == 0) columns[i] = datasets[i].read<double>({index, std::min(index + block, rows)});
      row[i] = columns[i][index % block];
      if (std::isfinite(row[i])) continue;
      throw InputError({source.table}, fmt::format("{}[{}] is not a finite number", source.columns[i], index));
    }
    writer.add(row);
  }
}

/// Orders "point9" before "point10", in every locale.
bool naturally_before(std::string_view a, std::string_view b) {
  const auto next_piece = [](std::string_view& text) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const std::string_view piece = text.substr(0, std::max<std::size_t>(digits, 1));
    text.remove_prefix(piece.size());
    return std::tuple(digits > 0 ? '0' : static_cast<unsigned char>(piece[0]), digits, piece);
  };
  while (!a.empty() && !b.empty()) {
    const auto x = next_piece(a), y = next_piece(b);
    if (x != y) return x < y;
  }
  return !b.empty();
}

std::vector<std::string> matching_files(const RowSource& source, const std::string& pattern) {
  const std::string literal = std::filesystem::path(source.folder) / pattern;
  if (std::filesystem::is_regular_file(literal)) return {literal};
  std::string folder;
  for (const char c : source.folder)
    folder += std::string_view("*?[\\").find(c) == std::string::npos ? std::string{c} : std::string{'\\', c};
  glob_t found{};
  glob((std::filesystem::path(folder) / pattern).c_str(), GLOB_NOSORT | GLOB_MARK, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  std::erase_if(paths, [](const std::string& path) { return path.ends_with('/'); });
  if (paths.empty()) throw InputError(source.where, "no file matches " + quote(pattern));
  std::ranges::sort(paths, naturally_before);
  return paths;
}

/// Returns the length of a row.
std::size_t copy_file_names(const RowSource& source, RowWriter& writer) {
  std::vector<std::string> paths;
  for (const std::string& pattern : source.files) {
    std::ranges::move(matching_files(source, pattern), std::back_inserter(paths));
    if (paths.size() > max_files) throw InputError(source.where, "there are more than 1e7 files");
  }
  const std::size_t width = std::ranges::max(paths, {}, &std::string::size).size();
  for (std::string& path : paths) {
    // The same files are the same from any working folder.
    std::string identity = path.starts_with(source.folder) ? path.substr(source.folder.size()) : path;
    identity.erase(0, identity.find_first_not_of('/'));
    path.resize(width);
    writer.add(path, identity + "\n");
  }
  return width;
}

}  // namespace

TableHeader read_table_header(const RowSource& source, const std::function<bool(const std::string&)>& is_known) {
  TableHeader header{source.columns, {source.table}};
  if (h5::is_hdf5(source.table)) {
    if (header.columns.empty()) header.columns = open_table_group(source).dataset_names();
    if (header.columns.empty())
      throw InputError(header.where, "there is no dataset in the group " + quote(source.group));
  } else {
    const TableReader table = open_text_table(source, is_known);
    header.where = table.header_location();
    for (std::string& name : header.columns) name = table.columns()[table.column(name)];
    if (header.columns.empty()) header.columns = table.columns();
    // A column without a name holds row numbers, or nothing.
    std::erase(header.columns, "");
  }
  if (header.columns.size() > max_parameters) throw InputError(header.where, "the table has more than 1000 columns");
  return header;
}

RowFile copy_rows(Card& card, const std::string& path) {
  const Method method = card.sampling.method;
  if (method != Method::table && method != Method::files) return {};
  RowWriter writer(path);
  RowFile rows{path, card.rows.columns.size() * sizeof(double)};
  if (method == Method::files) {
    rows.row_bytes = copy_file_names(card.rows, writer);
  } else if (h5::is_hdf5(card.rows.table)) {
    copy_hdf5_table(card.rows, writer);
  } else {
    copy_text_table(card.rows, writer);
  }
  writer.close();
  if (writer.count == 0) throw InputError({card.rows.table}, "the table has no rows");
  card.definition.points = writer.count;
  card.definition.fingerprint.push_back({method == Method::files ? "list of files" : "table", writer.digest.hex()});
  return rows;
}

PointSource::PointSource(const Sampling& sampling, const RowFile& rows)
    : method_(sampling.method), sampler_(sampling), row_bytes_(rows.row_bytes) {
  if (!rows.path.empty()) rows_ = File::open(rows.path);
}

PointInput PointSource::operator()(Index index) const {
  const Bytes row = rows_ ? rows_->read(index * row_bytes_, row_bytes_) : "";
  if (row.size() != row_bytes_) throw std::runtime_error("the job's copy of the list of points is cut short");
  std::vector<double> columns;
  for (Unpacker cells(row); method_ == Method::table && !cells.empty();) columns.push_back(cells.next<double>());
  PointInput input{index, sampler_.values(index, columns), {}};
  if (method_ != Method::files) return input;
  input.file.source = row.substr(0, row.find('\0'));
  try {
    input.file.text = read_text_file(input.file.source).text;
  } catch (const InputError&) {
    input.file.text.clear();  // The evaluator fails a point without text, now and in a rerun.
  }
  return input;
}

}  // namespace decayscan::scan
