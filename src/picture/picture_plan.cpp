#include "picture/picture_plan.h"

#include <algorithm>

#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

using Fields = std::map<std::string, std::string>;

Fields fields_of(const Input& input, const Variant& variant, std::optional<int> frame) {
  const std::string extension = extension_of(input.name);
  Fields fields{{"{dir}", folder_of(input.name)},
                {"{name}", file_name_of(input.output_name)},
                {"{stem}", without_extension(file_name_of(input.name))},
                {"{ext}", extension.empty() ? "" : extension.substr(1)}};
  if (variant.size) {
    const std::string width = std::to_string(variant.size->width);
    const std::string height = std::to_string(variant.size->height);
    fields.insert({{"{width}", width},
                   {"{height}", height},
                   {"{size}", width == height ? width : width + "x" + height}});
  }
  if (variant.view) {
    const ViewChoice& view = *variant.view;
    const std::string angles =
        shortest_text(view.azimuth_degrees) + "_" + shortest_text(view.elevation_degrees);
    fields["{view}"] = view.name.empty() ? angles : view.name;
  }
  if (frame) {
    const std::string digits = std::to_string(*frame);
    fields["{frame}"] = std::string(4 - std::min<size_t>(digits.size(), 4), '0') + digits;
  }
  return fields;
}

// In one pass, so that braces in a file's name stay as they are.
std::string fill_pattern(std::string_view pattern, const Fields& fields) {
  std::string text;
  for (size_t open = pattern.find('{'); open != std::string_view::npos; open = pattern.find('{')) {
    text += pattern.substr(0, open);
    pattern.remove_prefix(open);
    const std::string key(pattern.substr(0, std::min(pattern.find('}'), pattern.size()) + 1));
    const auto field = fields.find(key);
    if (field == fields.end()) {
      throw Error("--name can't use " + key +
                  ": the fields are {dir}, {name}, {stem} and {ext}; {size}, {width} and " +
                  "{height} with --size; {view} with --view; and {frame} with numbered frames");
    }
    text += field->second;
    pattern.remove_prefix(key.size());
    if (key == "{dir}" && field->second.empty() && pattern.starts_with('/')) pattern.remove_prefix(1);
  }
  return text.append(pattern);
}

}  // namespace

std::string OutputNames::path(const Input& input, const Variant& variant, std::optional<int> frame) const {
  if (!file.empty() && is_stream(file)) return file;
  const Fields fields = fields_of(input, variant, frame);
  std::string stem = without_extension(file);
  std::string ending = extension_of(file);
  if (file.empty()) {
    const bool has_format = image_format_of(pattern).has_value();
    const std::string name_pattern = pattern.empty() ? "{dir}/{name}"
                                     : has_format    ? without_extension(pattern)
                                                     : pattern;
    stem = join_path(folder, fill_pattern(name_pattern, fields));
    ending = has_format ? extension_of(pattern) : extension;
  }
  const auto has_field = [&](const char* key) { return pattern.find(key) != std::string::npos; };
  if (several_views && !has_field("{view}")) stem += "." + fields.at("{view}");
  if (several_sizes && !has_field("{size}") && !has_field("{width}") && !has_field("{height}"))
    stem += "." + fields.at("{size}");
  if (frame && !has_field("{frame}")) stem += "." + fields.at("{frame}");
  return stem + ending;
}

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
