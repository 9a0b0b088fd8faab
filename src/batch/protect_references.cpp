#include "batch/protect_references.h"

#include <algorithm>
#include <set>

#include "platform/path_text.h"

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

}  // namespace

void protect_references(const std::vector<Input>& inputs, const PicturePlan& plan, BatchOptions options,
                        OutputClaims& claims) {
  if (inputs.size() < 2 || !may_replace_a_texture(inputs, plan)) return;
  options.shard = {};
  options.stats_path.clear();
  options.progress = false;
  options.messages = Messages::none;
  const Work read = [&](const Input& input, LoadContext& context, Outcome& /*outcome*/) {
    if (input.path != "-")
      SceneSource(input.path, plan.scene, context).scene_without_mipmaps(plan.variants.front());
  };
  run_batch(inputs, options, read, [&](const Input& /*input*/, const Outcome& outcome) {
    for (const std::string& file : outcome.files_read) claims.protect(file);
  });
}

}  // namespace rastr
