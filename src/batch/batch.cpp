#include "batch/batch.h"

#include <atomic>
#include <map>
#include <mutex>

#include "batch/reporter.h"
#include "batch/schedule.h"
#include "batch/worker_processes.h"
#include "formats/files/asset_cache.h"
#include "picture/protected_files.h"
#include "platform/error.h"
#include "platform/parallel.h"
#include "platform/resources.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// Says which input it was, when the error names another file or none.
std::string failure_text(const Input& input, const Error& error) {
  const std::string name = display_name(input.path);
  return error.place().file == name || error.place().file.empty() ? error.in_file(name).what()
                                                                  : name + ": " + error.what();
}

Outcome attempt_input(const Input& input, const BatchOptions& options, AssetCache& cache, const Work& work) {
  const FileScope scope{options.root, &cache};
  LoadLog log;
  Outcome outcome;
  outcome.error = input.error;
  try {
    if (input.error.empty()) work(input, {options.limits, scope, log}, outcome);
  } catch (const Error& error) {
    outcome.error = failure_text(input, error);
  } catch (const std::bad_alloc&) {
    outcome.error = failure_text(input, Error("out of memory"));
    outcome.measurements.needed_bytes = UINT64_MAX;
  } catch (const NeedsMoreMemory& need) {
    outcome.error = failure_text(input, Error("out of memory"));
    outcome.measurements.needed_bytes = need.bytes;
  } catch (const std::exception& error) {
    outcome.error = failure_text(input, Error(error.what()));
  }
  if (!outcome.error.empty()) outcome.status = Status::error;
  outcome.warnings = without_repeats(std::move(log.warnings));
  outcome.files_read = without_repeats(std::move(log.files_read));
  outcome.files_missing = without_repeats(std::move(log.files_missing));
  return outcome;
}

// Holds each outcome back until those before it in `order` have been reported.
ReportInput reporting_in_order(const std::vector<size_t>& order, ReportInput report) {
  return [&order, report = std::move(report), held = std::map<size_t, Outcome>(), next = size_t{0}](
             size_t index, const Outcome& outcome) mutable {
    held.emplace(index, outcome);
    for (; next < order.size() && held.contains(order[next]); ++next)
      report(order[next], held.extract(order[next]).mapped());
  };
}

// Threads beyond those that have an input join the parallel loops of the inputs that are running.
void run_in_threads(const Round& round, const AttemptInput& attempt, const ReportInput& report) {
  std::atomic<size_t> next = 0;
  std::mutex reporting;
  parallel_for(round.concurrency, [&](size_t /*index*/, int /*worker*/) {
    try {
      for (size_t place = next++; place < round.inputs.size(); place = next++) {
        const Outcome outcome = attempt(round.inputs[place]);
        const std::lock_guard lock(reporting);
        report(round.inputs[place], outcome);
      }
    } catch (...) {
      next = round.inputs.size();
      throw;
    }
  });
}

}  // namespace

BatchTotals run_batch(const std::vector<Input>& inputs, const BatchOptions& options, const Work& work,
                      const Done& done) {
  if (!options.stats_path.empty()) ProtectedFiles(inputs).check(options.stats_path);
  std::vector<size_t> chosen;
  for (size_t index = 0; index < inputs.size(); ++index) {
    if (options.shard.holds(inputs[index])) chosen.push_back(index);
  }
  Reporter reporter(chosen.size(), options);
  uint64_t budget = options.memory_budget;
  if (budget == 0) budget = chosen.size() > 1 ? usable_memory() / 2 : UINT64_MAX;
  const bool has_timeout = options.timeout_seconds > 0;
  Schedule schedule(inputs, chosen, {options.threads, budget, has_timeout});
  AssetCache cache(std::min<uint64_t>(budget / 4, uint64_t{256} << 20));
  ReportInput report = [&](size_t index, const Outcome& outcome) {
    reporter.report(inputs[index], outcome);
    if (done) done(inputs[index], outcome);
  };
  if (std::ssize(chosen) <= options.threads) report = reporting_in_order(chosen, std::move(report));

  // A process that has started OpenMP's threads can't fork one that starts its own.
  set_thread_count(has_timeout ? 1 : options.threads);
  while (const std::optional<Round> round = schedule.next_round()) {
    // Standard input can't be read twice.
    const auto can_retry = [&](size_t index) { return round->concurrency > 1 && inputs[index].path != "-"; };
    const auto attempt = [&](size_t index) {
      Input input = inputs[index];
      if (can_retry(index)) input.memory_share = budget / round->concurrency;
      return attempt_input(input, options, cache, work);
    };
    const auto report_or_retry = [&](size_t index, const Outcome& outcome) {
      const uint64_t needed_bytes = outcome.measurements.needed_bytes;
      needed_bytes > 0 && can_retry(index) ? schedule.add(index, needed_bytes) : report(index, outcome);
    };
    if (has_timeout) {
      run_in_worker_processes(inputs, *round, options, attempt, report_or_retry);
    } else {
      run_in_threads(*round, attempt, report_or_retry);
    }
  }
  set_thread_count(options.threads);
  return reporter.finish();
}

}  // namespace rastr
