#pragma once

#include <string>
#include <vector>

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Type a_track;

// How a value goes from one keyframe to the next: one of CSS's easing functions.
struct Easing {
  bool holds = false;   // the first value stays until the next key
  DVec2 leaving{0, 0};  // the inner control points of a cubic Bezier curve from (0, 0) to (1, 1)
  DVec2 arriving{1, 1};

  // The fraction of the change that is made after this fraction of the time. It may overshoot 0 or 1.
  double progress(double elapsed) const;
};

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

// The top level's "keyframes", to be changed. Null unless it is an object.
Json* track_table(Json& root);

// The top level's "keyframes", in the order written. Warns of values that look as if they should mix, and
// can't.
std::vector<Track> read_tracks(const Document& document, const std::string& path, LoadContext context);

// Sets each track's value at `time`.
void apply_tracks(const std::vector<Track>& tracks, double time, Document& document, const Limit& nesting);

// Makes an edit, in such a way that the keyframes that are there already do not undo it.
void apply_edit_over_tracks(Json& root, const SceneEdit& edit, Origin origin, const Limit& nesting);

}  // namespace rastr::scene_format
