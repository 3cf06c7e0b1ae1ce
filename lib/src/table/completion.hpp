// The rows of a point beyond those of two of the model's particles.
#pragma once

#include "many_body/search.hpp"
#include "model/compiled_model.hpp"
#include "point/run_options.hpp"
#include "table/selection.hpp"

namespace decayscan {

struct CompletionRequest {
  const CompiledModel& model;
  const RunOptions& options;
  const Selection& selection;
  double tolerance;
};

/// Whether the options ask for such rows.
bool has_other_rows(const RunOptions& options);

template <Real T>
class Completion {
 public:
  /// Computes the tree-level widths. `result` has the two-body rows, sorted.
  Completion(const CompletionRequest& request, const Theory<T>& theory, PointResult& result);

  /// Whether a three-body width has a larger error than the tolerance.
  [[nodiscard]] bool misses_tolerance() const;
  /// Computes those again.
  void refine(const Theory<Quad>& precise);
  /// Adds the rows and the bounds to the result, and adjusts `width` of its two-body rows.
  void finish() &&;

 private:
  struct Parent {
    int field;
    std::span<Channel> two_body;
    many_body::Wishes wishes{};
    many_body::Found found{};
    std::vector<OtherChannel> rows{};
  };

  [[nodiscard]] bool misses_tolerance(const Parent& parent, const many_body::Row& row) const;
  [[nodiscard]] many_body::Wishes wishes_for(int parent) const;
  [[nodiscard]] MeasuredConstants constants() const;
  void start(Parent& parent, const many_body::CandidateSearch<T>& search) const;
  void finish(Parent& parent) const;

  CompletionRequest request_;
  many_body::TreeLevel<T> tree_;
  PointResult& result_;
  std::vector<Parent> parents_;
};

}  // namespace decayscan
