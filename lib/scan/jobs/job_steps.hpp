// What the jobs have in common.
#pragma once

#include "decayscan/io/scan/journal.hpp"
#include "decayscan/io/scan/log.hpp"
#include "decayscan/scan/jobs.hpp"

namespace decayscan::scan {

/// Computes those of `points` that the output's journal lacks, into the logs of job number `job_number`, and returns
/// the index of all. `compute` must own what it uses.
LogIndex complete_journal(const Job& job, int job_number, const RangeSet& points,
                          const std::function<PointRecord(Index)>& compute);

/// Like LogIndex::read(), with a part of the range for each thread of the current TBB arena.
void read_on_all_threads(const LogIndex& logs, Range range, const RecordVisitor& visit);

/// Throws InputError if there is a file at `output`, unless it is a results file that the user wants to overwrite.
void require_free_output(const std::string& output, bool overwrite);

}  // namespace decayscan::scan
