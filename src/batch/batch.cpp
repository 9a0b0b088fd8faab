#include "batch/batch.h"

#include <mutex>
#include <set>

#include "batch/reporter.h"
#include "batch/schedule.h"
#include "batch/worker_processes.h"
#include "formats/files/asset_cache.h"
#include "picture/protected_files.h"
#include "platform/error.h"
#include "platform/parallel.h"
#include "platform/resources.h"

namespace rastr {
namespace {

std::vector<std::string> without_repeats(std::vector<std::string> items) {
  std::set<std::string> seen;
  std::erase_if(items, [&](const std::string& item) { return !seen.insert(item).second; });
  return items;
}

// Says which input it was, when the error names another file or none.
std::string failure_text(const Input& input, const Error& error) {
  const std::string name = display_name(input.path);
  return error.place().file == name || error.place().file.empty() ? error.in_file(name).what()
                                                                  : name + ": " + error.what();
}

Outcome attempt_input(const Input& input, const BatchOptions& options, AssetCache& cache, const Work& work) {
  LoadContext context;
  context.limits = options.limits;
  context.root = options.root;
  context.cache = &cache;
  Outcome outcome;
  outcome.error = input.error;
  try {
    if (input.error.empty()) work(input, context, outcome);
  } catch (const Error& error) {
    outcome.error = failure_text(input, error);
  } catch (const std::bad_alloc&) {
    outcome.error = failure_text(input, Error("out of memory"));
    outcome.measurements.out_of_memory = true;
  } catch (const std::exception& error) {
    outcome.error = failure_text(input, Error(error.what()));
  }
  if (!outcome.error.empty()) outcome.status = Status::error;
  outcome.warnings = without_repeats(std::move(context.warnings));
  outcome.files_read = without_repeats(std::move(context.files_read));
  outcome.files_missing = without_repeats(std::move(context.files_missing));
  return outcome;
}

}  // namespace

bool Shard::holds(const Input& input) const {
  return stable_hash(input.name) % count == index - 1;
}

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
  Schedule schedule = make_schedule(inputs, std::move(chosen), options.threads, budget);

  AssetCache cache(std::min<uint64_t>(budget / 4, uint64_t{256} << 20));
  const auto attempt = [&](size_t index) { return attempt_input(inputs[index], options, cache, work); };
  const auto report = [&](size_t index, const Outcome& outcome) {
    reporter.report(inputs[index], outcome);
    if (done) done(inputs[index], outcome);
  };
  // An input that ran out of memory while others were running is tried again alone. Standard input can't be
  // read twice.
  const auto report_or_retry = [&](size_t index, const Outcome& outcome) {
    if (outcome.measurements.out_of_memory && inputs[index].path != "-")
      return schedule.alone.push_back(index);
    report(index, outcome);
  };

  if (options.timeout_seconds > 0) {
    set_thread_count(1);
    run_in_worker_processes(inputs, schedule.together, {options.threads, 1, options.timeout_seconds}, attempt,
                            report_or_retry);
    run_in_worker_processes(inputs, schedule.alone, {1, options.threads, options.timeout_seconds}, attempt,
                            report);
    set_thread_count(options.threads);
  } else {
    set_thread_count(options.threads);
    std::mutex reporting;
    parallel_for(schedule.together.size(), [&](size_t place, int /*worker*/) {
      const Outcome outcome = attempt(schedule.together[place]);
      const std::lock_guard lock(reporting);
      report_or_retry(schedule.together[place], outcome);
    });
    for (const size_t index : schedule.alone) report(index, attempt(index));
  }
  return reporter.finish();
}

}  // namespace rastr
