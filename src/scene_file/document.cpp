#include "scene_file/document.h"

#include "formats/text/failed_download.h"
#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/utf8.h"
#include "scene_file/bare_meshes.h"
#include "scene_file/json/parse.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/json/tokens.h"
#include "scene_file/keyframes.h"

namespace rastr::scene_format {
namespace {

// Only an error needs a value's key, so it is found by a search and not stored.
bool find_pointer(const Json& within, const Json& value, std::string& pointer) {
  if (&within == &value) return true;
  for (size_t i = 0; i < within.items().size(); ++i) {
    if (!find_pointer(within.items()[i], value, pointer)) continue;
    pointer.insert(0, "/" + std::to_string(i));
    return true;
  }
  for (const Member& member : within.members()) {
    if (!find_pointer(member.value, value, pointer)) continue;
    pointer.insert(0, pointer_step(member.key));
    return true;
  }
  return false;
}

}  // namespace

void gather_strings(const Json& json, Strings& strings) {
  if (json.is(Json::Kind::string)) strings.insert(json.text());
  for (const Json& item : json.items()) gather_strings(item, strings);
  for (const Member& member : json.members()) gather_strings(member.value, strings);
}

Document::Document(const SceneFile& file, const Limits& limits) : file_(file) {
  root_ = file.tree ? *file.tree : parse_text(limits);
  for (uint32_t i = 0; i < file.edits.size(); ++i) {
    const Origin origin{i, true};
    try {
      apply_edit_over_tracks(root_, file.edits[i], origin, limits.nesting);
    } catch (const Error& error) {
      fail(error.place().key, origin, error.cause());
    }
  }
  expand_bare_meshes(root_);
  if (const Member* table = root_.find("keyframes")) gather_strings(table->value, *keyframed_strings_);
}

Document::Document(const Document& original)
    : file_(original.file_),
      text_(original.text_),
      root_(Json::Kind::object, original.root_.origin()),
      keyframed_(original.keyframed_),
      keyframed_strings_(original.keyframed_strings_) {
  for (const Member& member : original.root_.members())
    root_.add(member.key, member.key == "keyframes" ? Json::object() : member.value, member.origin);
}

double Document::written_time() const {
  const Member* time = root_.find("time");
  return time != nullptr ? Node(*this, time->value, a_number).number() : 0;
}

Origin Document::keyframed_origin(Origin track, double time) {
  keyframed_.emplace_back(track, time);
  return {static_cast<uint32_t>(file_.edits.size() + keyframed_.size() - 1), true};
}

Json Document::parse_text(const Limits& limits) {
  try {
    refuse_failed_download(file_.bytes, "scene");
    text_ = decode_text(file_.bytes, converted_);
    if (!is_ascii(text_)) {
      converted_ = to_utf8(text_);
      text_ = converted_;
    }
    return parse_json(text_, limits.nesting);
  } catch (const Error& error) {
    throw error.in_file(file_.path);
  }
}

Error Document::error(const Json& value, Origin origin, const std::string& cause) const {
  std::string key;
  find_pointer(root_, value, key);
  return error(key, origin, cause);
}

Error Document::error(const std::string& key, Origin origin, const std::string& cause) const {
  if (origin.edited && origin.at >= file_.edits.size()) {
    const auto& [track, time] = keyframed_[origin.at - file_.edits.size()];
    return error(key, track, cause + " (from the keyframes, at time " + significant_text(time, 6) + ")");
  }
  if (origin.edited) {
    const SceneEdit& edit = file_.edits[origin.at];
    return Error({.file = file_.path, .key = key},
                 cause + " (from the edit " + excerpt(edit.pointer + "=" + edit.value) + ")");
  }
  if (file_.tree) return Error({.file = file_.path, .key = key}, cause);
  const Place place = place_in(text_, origin.at);
  return Error({file_.path, place.line, place.column, key}, cause);
}

void warn_if_not_unicode(const SceneFile& file, LoadContext context) {
  std::string storage;
  const std::string_view text = decode_text(file.bytes, storage);
  if (is_ascii(text)) return;
  for (std::string_view rest = text; !rest.empty();) {
    const size_t offset = text.size() - rest.size();
    if (take_character(rest).code != not_utf8) continue;
    warn(context, file.path,
         "line " + std::to_string(place_in(text, offset).line) +
             " is not valid UTF-8, so the whole file is read as Latin-1 and its text may be wrong; save it "
             "as UTF-8");
    return;
  }
}

}  // namespace rastr::scene_format
