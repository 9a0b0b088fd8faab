#pragma once

#include <string>
#include <vector>

#include "scene_file/easing.h"

namespace rastr::scene_format {

extern const Type a_track;

// The keyframes of one value. It points into its document.
struct Track {
  struct Keyframe {
    double time;
    const Json* value;
    Easing easing;  // towards the next
  };

  const Document* document = nullptr;
  const Member* source = nullptr;  // its key is the pointer
  const Type* type = nullptr;      // of the values; null when the format has no such key
  std::vector<Keyframe> keys{};    // at least one, and their times never fall
  bool loops = false;

  Json value_at(double time) const;
};

// The list of keyframes in a track's JSON, which is either that list or a record.
template <class Value>
Value& keys_of_track(Value& track) {
  const Member* keys = track.find("keys");
  return keys != nullptr ? const_cast<Value&>(keys->value) : track;
}

// The top level's "keyframes", in the order written. Warns of values that look as if they should mix, and
// can't.
std::vector<Track> read_tracks(const Document& document, const std::string& path, LoadContext context);

// Sets each track's value at `time`.
void apply_tracks(const std::vector<Track>& tracks, double time, Document& document, const Limit& nesting);

// apply_edit, in such a way that the keyframes that are there already do not undo it.
void apply_edit_over_tracks(Json& root, const SceneEdit& edit, Origin origin, const Limit& nesting);

}  // namespace rastr::scene_format
