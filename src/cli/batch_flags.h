#pragma once

#include <string>
#include <vector>

#include "batch/batch.h"
#include "batch/inputs.h"
#include "cli/command.h"
#include "platform/limits.h"

namespace rastr {

// --root, and a flag for each of the Limits.
FlagGroup limit_flags();

Limits read_limits(const Arguments& arguments);

// Empty when there is none.
std::string read_root(const Arguments& arguments);

// What render, thumb and check share: --files-from, --shard, --threads, --simd, --stats, --timeout and more.
// Such a command has 0 to any_number operands, since --files-from may replace them.
FlagGroup batch_flags();

// Includes the values of limit_flags().
BatchOptions read_batch_options(const Arguments& arguments);

// The inputs of the operands and --files-from, of every shard. Naming none is a UsageError, and folders that
// hold none are an Error. Call read_batch_options() first, which sets up the converters.
std::vector<Input> read_inputs(const Arguments& arguments, InputSearch search, UnreadFiles* unread = nullptr);

ExitStatus exit_status(const BatchTotals& totals);

}  // namespace rastr
