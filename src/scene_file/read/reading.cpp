#include "scene_file/read/reading.h"

#include <algorithm>

#include "formats/files/references.h"
#include "platform/strings.h"
#include "scene_file/json/syntax_error.h"

namespace rastr::scene_format {

Layout::Layout(const Node& size, const ImageSettings& image) {
  if (!size) return;
  const auto written = size.as<DVec2>();
  const DVec2 actual(image.width, image.height);
  scale_ = std::min(actual.x / written.x, actual.y / written.y);
  corner_ = (actual - written * scale_) / 2.0;
  whole_ = placed({0, 0, static_cast<int>(written.x), static_cast<int>(written.y)});
}

// Edges are rounded, not sizes, so that adjacent viewports stay adjacent.
Rect Layout::placed(const Rect& rect) const {
  const auto corner = [&](int x, int y) {
    constexpr double most = max_window_coordinate;
    return glm::ivec2(glm::clamp(glm::floor(corner_ + DVec2(x, y) * scale_ + 0.5), -most, most));
  };
  const glm::ivec2 low = corner(rect.x, rect.y);
  const glm::ivec2 size = glm::min(corner(rect.x_end(), rect.y_end()) - low, max_window_coordinate);
  return {low.x, low.y, size.x, size.y};
}

std::string Reading::find_file(const Node& name) const {
  if (name.text().empty()) name.fail("the file name is empty");
  std::optional<std::string> path;
  try {
    path = find_reference(file.path, name.text(), context);
  } catch (const Error& error) {
    name.fail(error.place().file == file.path ? error.cause() : error.what());
  }
  if (path) return *path;
  const bool escaped = name.text().find_first_of("\b\f\n\r\t") != std::string::npos;
  name.fail(
      "the file " + excerpt(name.text()) + " is missing; " +
      (escaped ? "a backslash in a path is written \\\\ or /" : "paths are relative to the scene file"));
}

void Reading::warn_of_idle_keys(const Node& record, std::initializer_list<std::string_view> keys,
                                std::string_view decider, std::string_view where) const {
  for (const std::string_view key : keys) {
    if (record.has_edited(decider) || !record.has(key)) continue;
    warn(context, file.path, excerpt(key) + " has no effect " + std::string(where));
  }
}

void Reading::check_target(std::string_view name, const Node& use) const {
  const std::vector<std::string_view> names = names_in(scene.targets);
  if (std::ranges::find(names, name) == names.end()) use.fail(unknown_word("target", name, names));
}

size_t Reading::cell_number(const Node& name) const {
  if (const auto found = cell_numbers.find(name.text()); found != cell_numbers.end()) return found->second;
  name.fail(unknown_word("cell", name.text(), names_in(scene.cells)));
}

}  // namespace rastr::scene_format
