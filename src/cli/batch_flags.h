#pragma once

#include <string>
#include <vector>

#include "batch/batch.h"
#include "batch/inputs.h"
#include "cli/command.h"

namespace rastr {

// What render, thumb and check share: --files-from, --shard, --threads, --simd, --stats, --timeout and more.
// Such a command has 0 to any_number operands, since --files-from may stand in for them.
FlagGroup batch_flags();

// Includes the values of limit_flags().
BatchOptions read_batch_options(const Arguments& arguments);

// The inputs of the operands and --files-from, of every shard. Naming none is a UsageError, and folders that
// hold none are an Error.
std::vector<Input> read_inputs(const Arguments& arguments, InputSearch search);

ExitStatus exit_status(const BatchTotals& totals);

}  // namespace rastr
