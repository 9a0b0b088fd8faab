#include "picture/picture_plan.h"

#include "platform/error.h"
#include "platform/output_file.h"
#include "platform/path_text.h"

namespace rastr {

std::string PicturePlan::first_path(const Input& input, const Variant& variant) const {
  return names.path(input, variant,
                    sequence.numbered() ? std::optional(sequence.first_drawn + 1) : std::nullopt);
}

OutputClaims::OutputClaims(const std::vector<Input>& inputs, const PicturePlan& plan) : protected_(inputs) {
  if (!plan.draw) return;
  for (const Input& input : inputs) {
    if (!input.error.empty()) continue;
    for (const Variant& variant : plan.variants)
      claim(plan.first_path(input, variant), display_name(input.path));
  }
}

void OutputClaims::claim(const std::string& path, const std::string& owner) {
  const auto [earlier, is_new] = owners_.emplace(path == "-" ? path : normal_path(path), owner);
  if (is_new || (path != "-" && is_stream(path))) return;
  const std::string both =
      earlier->second == owner ? "two pictures of " + owner : earlier->second + " and " + owner;
  throw Error(both + " would both be written to " + (path == "-" ? "standard output" : path));
}

void OutputClaims::check_overwrite(const std::string& path,
                                   const std::vector<std::string>& files_read) const {
  protected_.check(path, files_read);
}

void OutputClaims::check_side_file(const std::string& path,
                                   const std::vector<std::string>& files_read) const {
  const auto owner = owners_.find(normal_path(path));
  if (owner != owners_.end()) throw Error({path}, "this is already the output of " + owner->second);
  check_overwrite(path, files_read);
}

}  // namespace rastr
