#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "scene_file/json/json.h"
#include "scene_file/scene_file.h"

namespace rastr::scene_format {

using Strings = std::set<std::string, std::less<>>;

// Adds the string values in `json`, at any depth.
void gather_strings(const Json& json, Strings& strings);

// A scene file's JSON with its edits made, and what it takes to say where a value came from.
class Document {
 public:
  Document(const SceneFile& file, const Limits& limits);
  // A copy to apply the original's tracks to, so its own "keyframes" are empty. It must not outlive the
  // original.
  Document(const Document& original);
  Document& operator=(const Document&) = delete;

  const Json& root() const { return root_; }
  Json& root() { return root_; }

  // The top level's "time", or 0.
  double written_time() const;
  // Whether any keyframe holds this string.
  bool keyframes_mention(std::string_view text) const { return keyframed_strings_->contains(text); }

  // An Error with the key of `value`, a part of root(), and the place of `origin`.
  Error error(const Json& value, Origin origin, const std::string& cause) const;
  Error error(const std::string& key, Origin origin, const std::string& cause) const;
  template <class Key>
  [[noreturn]] void fail(const Key& key, Origin origin, const std::string& cause) const {
    throw error(key, origin, cause);
  }

  // The origin of a value that the keyframes written at `track` give at `time`. It counts as an edit.
  Origin keyframed_origin(Origin track, double time);

 private:
  Json parse_text(const Limits& limits);

  const SceneFile& file_;
  std::string converted_;
  std::string_view text_;
  Json root_;
  std::vector<std::pair<Origin, double>> keyframed_;  // numbered after the edits
  std::shared_ptr<Strings> keyframed_strings_ = std::make_shared<Strings>();
};

// Text that is neither UTF-8 nor UTF-16 is read as Latin-1, which is only a guess.
void warn_if_not_unicode(const SceneFile& file, LoadContext context);

}  // namespace rastr::scene_format
