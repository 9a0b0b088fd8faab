#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "platform/error.h"
#include "scene_file/scene_file.h"
#include "support/loading.h"

namespace rastr::scene_text {

using testing::Loading;

using ::testing::HasSubstr;
using Edits = std::vector<SceneEdit>;

inline Scene scene_of(const std::string& text, const Edits& edits = {}, const Limits& limits = {}) {
  Loading context;
  context.limits = limits;
  return read_scene({"s.json", text, edits}, context);
}

// Empty when the scene is accepted.
inline std::string error_of(const std::string& text, const Edits& edits = {}, const Limits& limits = {}) {
  try {
    scene_of(text, edits, limits);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

inline std::vector<std::string> warnings_about(const std::string& text, const Edits& edits = {}) {
  Loading context;
  read_scene({"s.json", text, edits}, context);
  return context.warnings;
}

inline std::string with_object(const std::string& keys) {
  return R"({"objects": [{)" + keys + "}]}";
}

inline Object object_of(const std::string& keys) {
  return scene_of(with_object(keys)).passes[0].objects[0];
}

}  // namespace rastr::scene_text
