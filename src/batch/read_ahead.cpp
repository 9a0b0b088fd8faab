#include "batch/read_ahead.h"

#include <unistd.h>

#include <algorithm>
#include <set>
#include <utility>

#include "platform/file_bytes.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/resources.h"
#include "platform/stopwatch.h"
#include "platform/strings.h"

namespace rastr {
namespace {

FileId folder_id_of(const std::string& path) {
  return file_status(join_path(folder_of(path), ".")).id;
}

// A name such as part.stl.png is taken to be an earlier thumbnail.
bool may_replace_a_texture(const std::vector<Input>& inputs, const PicturePlan& plan) {
  std::set<FileId> risky_folders;
  for (const Input& input : inputs) {
    if (!input.error.empty() || (input.output_name == input.name && plan.names.pattern.empty())) continue;
    const std::string path = plan.first_path(input, plan.variants.front());
    if (file_status(path).kind == FileKind::regular) risky_folders.insert(folder_id_of(path));
  }
  return !risky_folders.empty() && std::any_of(inputs.begin(), inputs.end(), [&](const Input& input) {
    return risky_folders.contains(folder_id_of(input.path));
  });
}

// The size of a file says little of this: a few bytes of a scene can ask for a million triangles.
bool resident_memory_is_below(uint64_t bytes) {
  const std::vector<std::string> pages = split(read_to_end("/proc/self/statm").value_or(""), ' ');
  return pages.size() > 1 && std::cmp_less(integer_from_text(pages[1]).value_or(0) * getpagesize(), bytes);
}

}  // namespace

ReadAhead::ReadAhead(const std::vector<Input>& inputs, const PicturePlan& plan, BatchOptions options,
                     OutputClaims& claims)
    : options_(plan.scene) {
  if (inputs.size() < 2 || !may_replace_a_texture(inputs, plan)) return;
  const Shard shard = std::exchange(options.shard, {});
  options.stats_path.clear();
  options.progress = false;
  options.messages = Messages::none;
  const uint64_t budget = options.memory_budget > 0 ? options.memory_budget : usable_memory() / 2;
  const Work read = [&](const Input& input, LoadContext context, Outcome& /*outcome*/) {
    if (input.path == "-") return;
    auto source = std::make_unique<SceneSource>(input.path, plan.scene, context);
    source->compose_ahead(plan.variants, context);
    // Worker processes can hand nothing back.
    if (options.timeout_seconds > 0 || !shard.holds(input) || !resident_memory_is_below(budget / 4)) return;
    const std::lock_guard lock(mutex_);
    kept_[input.path] = {std::move(source), context.log};
  };
  run_batch(inputs, options, read, [&](const Input& /*input*/, const Outcome& outcome) {
    for (const std::string& file : outcome.files_read) claims.protect(file);
  });
}

std::unique_ptr<SceneSource> ReadAhead::open(const Input& input, LoadContext context, Outcome& outcome) {
  std::unique_lock lock(mutex_);
  auto kept = kept_.extract(input.path);
  lock.unlock();
  if (kept) {
    context.log.append(kept.mapped().second);
    return std::move(kept.mapped().first);
  }
  const Stopwatch clock;
  auto source = std::make_unique<SceneSource>(input.path, options_, context);
  outcome.measurements.load_ms = clock.milliseconds();
  return source;
}

}  // namespace rastr
