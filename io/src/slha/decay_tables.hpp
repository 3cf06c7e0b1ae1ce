// The DECAY tables of an SLHA file: the input's, ours, and which rows of both are written.
#pragma once

#include <map>
#include <set>

#include "decayscan/model.hpp"
#include "decayscan/result.hpp"
#include "document.hpp"

namespace decayscan {

/// Signed codes in ascending order.
using FinalState = std::vector<int>;

struct DecayTable {
  struct Row {
    double ratio = 0;
    std::string remark{};
  };

  double width = 0;
  /// The ratios are positive, and sum to one unless there are none.
  std::map<FinalState, Row> rows{};
  std::string remark{};
};

/// By the positive code of the parent.
using DecayTables = std::map<int, DecayTable>;

/// Quarks, leptons and gauge bosons.
bool is_standard(int code);

struct TableRequest {
  const SlhaDocument& document;
  const Input& input;
  const std::vector<ParticleInfo>& particles;
  const PointResult& result;
  /// The renumbering() of the document, which `input` has been through.
  std::map<int, int> moved;
  /// The parents that have been computed, and those of them whose table the user wants whatever the input has.
  std::set<int> computed{}, asked_for{};
  /// Whether the input's tables belong to other parameters.
  bool outdated = false;
};

struct ChosenTables {
  /// `lo` also has the tables that come from the input, and `nlo` only ours.
  DecayTables lo, nlo;
  std::vector<std::string> warnings;
};

ChosenTables choose_tables(const TableRequest& request);

}  // namespace decayscan
