#pragma once

#include <vector>

#include "cli/command.h"
#include "diff/difference.h"
#include "diff/reports.h"

namespace rastr {

// What `rastr diff` is asked to compare.
enum class DiffMode { two_files, revisions, git_driver, textconv };

std::vector<FlagGroup> diff_flag_groups();

// Also refuses operands and flags that the mode has no use for.
DiffMode read_diff_mode(const Arguments& arguments);

DiffLoading read_diff_loading(const Arguments& arguments);
DiffOptions read_diff_options(const Arguments& arguments, DiffMode mode);
ReportPaths read_report_paths(const Arguments& arguments);

// Refuses a flag that does nothing for files of these kinds.
void check_flags_apply(const Arguments& arguments, const DiffSide& before, const DiffSide& after);

}  // namespace rastr
