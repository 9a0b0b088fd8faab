#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "scene_file/json/json.h"
#include "scene_file/scene_file.h"

namespace rastr::scene_format {

// A scene file's JSON with its edits made, and what it takes to say where a value came from.
class Document {
 public:
  Document(const SceneFile& file, const Limits& limits);
  // A copy must not outlive its original.
  Document(const Document& original);
  Document& operator=(const Document&) = delete;

  const Json& root() const { return root_; }
  Json& root() { return root_; }

  // Throws an Error with the key of `value`, a part of root(), and the place of `origin`.
  [[noreturn]] void fail(const Json& value, Origin origin, const std::string& cause) const;
  [[noreturn]] void fail(const std::string& key, Origin origin, const std::string& cause) const;

  // The origin of a value that the keyframes written at `track` give at `time`. It counts as an edit.
  Origin keyframed_origin(Origin track, double time);

 private:
  Json parse_text(const Limits& limits);

  const SceneFile& file_;
  std::string converted_;
  std::string_view text_;
  Json root_;
  std::vector<std::pair<Origin, double>> keyframed_;  // numbered after the edits
};

// Text that is neither UTF-8 nor UTF-16 is read as Latin-1, which is only a guess.
void warn_if_not_unicode(const SceneFile& file, LoadContext& context);

}  // namespace rastr::scene_format
