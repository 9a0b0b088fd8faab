#include "scene_file/keyframes.h"

#include <algorithm>
#include <cmath>

#include "scene_file/bare_meshes.h"
#include "scene_file/edits.h"
#include "scene_file/type_check.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view easing_names[] = {"linear", "step", "ease", "ease_in", "ease_out", "ease_in_out"};
constexpr Type an_easing = one_of(easing_names) | four_numbers;

// A keyframe's items have types of their own, which read_keyframe checks.
constexpr Type a_keyframe_item{};
constexpr Type a_keyframe = list_of(a_keyframe_item, 2, 3);
constexpr Type keyframe_list = list_of(a_keyframe, 1);

constexpr Key track_keys[] = {
    {"keys", keyframe_list, "", "Required: [time, value] or [time, value, easing], in the order of time."},
    {"easing", an_easing, R"("linear")",
     "The easing of keyframes that give none: a name, or a cubic Bezier curve [x1, y1, x2, y2] as in CSS."},
    {"loop", a_flag, "false",
     "Repeat the keyframes for ever in both directions, instead of holding the first and last values."},
};
constexpr Record track_record{.name = "track", .keys = track_keys, .shorthand = "keys"};

// Mixes two values linearly, by the type of their place in the scene.
struct Mixer {
  const Document& document;
  double share;

  static bool is_color(const Json& value, const Type& type) {
    const auto is_share = [](const Json& item) { return fits_type(item, a_share); };
    return type.text == a_color.text && fits_type(value, a_color) &&
           std::ranges::all_of(value.items(), is_share);
  }

  // Where a name may stand, a number is an index.
  static std::optional<double> amount_of(const Json& value, const Type& type) {
    if (!type.numeric || type.text == Text::any) return {};
    if (value.is(Json::Kind::number)) return value.number();
    return value.is(Json::Kind::string) ? unquoted(value.text(), type) : std::nullopt;
  }

  // An easing that overshoots is clamped to the key's range. If the range excludes its ends, the nearer
  // keyframe's value is used.
  double number(double from, double to, const Range& range) const {
    double mixed = from + (to - from) * share;
    if (range.step != 0) mixed = std::floor(mixed / range.step + 0.5) * range.step;
    if (range.open && !(mixed > range.min && mixed < range.max)) return share < 0 ? from : to;
    return std::clamp(mixed, range.min, range.max);
  }

  // Nothing when the two don't mix.
  std::optional<Json> mix(const Json& from, const Json& to, const Type& type) const {
    if (const auto first = amount_of(from, type), second = amount_of(to, type); first && second)
      return Json(number(*first, *second, type.range));
    std::vector<Json> items;
    if (is_color(from, type) && is_color(to, type)) {
      const Color first = Node(document, from, a_color).color();
      const Color second = Node(document, to, a_color).color();
      for (int c = 0; c < 4; ++c) items.emplace_back(number(first[c], second[c], a_share.range));
      return Json::array(std::move(items));
    }
    if (type.item == nullptr || from.items().empty() || from.items().size() != to.items().size()) return {};
    for (size_t i = 0; i < from.items().size(); ++i) {
      std::optional<Json> item = mix(from.items()[i], to.items()[i], *type.item);
      if (!item) return {};
      items.push_back(std::move(*item));
    }
    return Json::array(std::move(items));
  }
};

bool holds_only_numbers(const Json& value) {
  return value.is(Json::Kind::number) ||
         (!value.items().empty() && std::ranges::all_of(value.items(), holds_only_numbers));
}

Easing read_easing(const Node& node) {
  if (node.is(Json::Kind::string)) {
    // In the order of easing_names, with the control points of CSS Easing Functions.
    static const Easing named[] = {{},
                                   {.holds = true},
                                   {false, {0.25, 0.1}, {0.25, 1}},
                                   {false, {0.42, 0}, {1, 1}},
                                   {false, {0, 0}, {0.58, 1}},
                                   {false, {0.42, 0}, {0.58, 1}}};
    return named[node.word_index()];
  }
  for (const size_t x : {0, 2}) {
    if (node.at(x).number() < 0 || node.at(x).number() > 1)
      node.at(x).fail("in an easing [x1, y1, x2, y2], x1 and x2 are from 0 to 1");
  }
  return {false, {node.at(0).number(), node.at(1).number()}, {node.at(2).number(), node.at(3).number()}};
}

Track::Keyframe read_keyframe(const Document& document, const Json& key, const Track& track, Easing easing) {
  if (!fits_type(key, a_keyframe))
    document.fail(key, key.origin(), "a keyframe is [time, value] or [time, value, easing]");
  const std::vector<Json>& items = key.items();
  const Node time(document, items[0], a_number);
  if (!track.keys.empty() && time.number() < track.keys.back().time)
    time.fail("the keyframes must be in the order of their times");
  if (track.type != nullptr && !items[1].is(Json::Kind::null)) {
    [[maybe_unused]] const Node checked(document, items[1], *track.type);
  }
  return {time.number(), &items[1],
          items.size() == 3 ? read_easing({document, items[2], an_easing}) : easing};
}

Track read_track(const Document& document, const Member& member, const Limit& nesting) {
  Track track{&document, &member};
  const Node node(document, member.value, a_track);
  if (member.key.empty() || is_within(member.key, "/keyframes"))
    node.fail("keyframes can't move the whole scene, or themselves");
  track.type = node.locate([&] { return follow_pointer(document.root(), member.key, nesting).type; });
  node.need("keys");
  node.read("loop", track.loops);
  const Easing easing = node["easing"] ? read_easing(node["easing"]) : Easing();
  for (const Json& key : keys_of_track(member.value).items())
    track.keys.push_back(read_keyframe(document, key, track, easing));
  return track;
}

bool jumps_for_unequal_lengths(const Track& track) {
  const auto jumps = [&](const Track::Keyframe& from, const Track::Keyframe& to) {
    return from.time < to.time && !from.easing.holds && holds_only_numbers(*from.value) &&
           holds_only_numbers(*to.value) && from.value->items().size() != to.value->items().size() &&
           !Mixer{*track.document, 0}.mix(*from.value, *to.value, *track.type);
  };
  return track.type != nullptr && std::ranges::adjacent_find(track.keys, jumps) != track.keys.end();
}

Json with_origin(const Json& value, Origin origin) {
  if (value.is(Json::Kind::string)) return {value.text(), origin};
  Json copy(value.kind(), origin, value.number());
  for (const Json& item : value.items()) copy.mutable_items().push_back(with_origin(item, origin));
  for (const Member& member : value.members())
    copy.mutable_members().push_back({member.key, origin, with_origin(member.value, origin)});
  return copy;
}

// Keeps the keyframes from undoing an edit. An edit to a keyframed value, or one that removes its parent,
// deletes the track. An edit to a part of that value is added as a constant track, which is applied later. An
// edit that replaces the parent leaves the track in place. Returns whether a track was added.
bool override_tracks(Json& root, const SceneEdit& edit, Origin origin, const Limit& nesting) {
  Json* const table = track_table(root);
  if (table == nullptr || edit.pointer == "/time") return false;
  const std::string edited = follow_pointer(root, edit.pointer, nesting).pointer;
  const Json value = edit_value(edit.value, origin, nesting);
  bool is_part = false;
  std::erase_if(table->mutable_members(), [&](const Member& track) {
    if (!track.key.starts_with('/')) return false;  // read_track refuses it
    const std::string moved = follow_pointer(root, track.key, nesting).pointer;
    if (moved == edited || (value.is(Json::Kind::null) && is_within(moved, edited))) return true;
    is_part = is_part || is_within(edited, moved);
    return false;
  });
  if (!is_part) return false;
  const Json constant = Json::array({Json::array({0, value})});
  table->mutable_members().push_back({edit.pointer, origin, with_origin(constant, origin)});
  return true;
}

}  // namespace

constinit const Type a_track = keyframe_list | record_of(track_record);

double Easing::progress(double elapsed) const {
  if (holds || elapsed <= 0) return 0;
  if (leaving.x == leaving.y && arriving.x == arriving.y) return elapsed;
  const auto curve = [&](double t) {
    return (leaving * (1 - t) + arriving * t) * (3 * t * (1 - t)) + t * t * t;
  };
  // The curve's x never falls, so bisection finds the parameter.
  double t = 0.5;
  double step = 0.25;
  for (int i = 0; i < 52 && curve(t).x != elapsed; ++i, step /= 2) t += curve(t).x < elapsed ? step : -step;
  return curve(t).y;
}

Json Track::value_at(double time) const {
  if (const double period = keys.back().time - keys.front().time; loops && period > 0)
    time -= period * std::floor((time - keys.front().time) / period);
  const auto next = std::ranges::upper_bound(keys, time, {}, &Keyframe::time);
  if (next == keys.begin()) return *next->value;
  const Keyframe& last = *std::prev(next);
  if (next == keys.end() || type == nullptr) return *last.value;
  const double share = last.easing.progress((time - last.time) / (next->time - last.time));
  if (share == 0) return *last.value;
  return Mixer{*document, share}.mix(*last.value, *next->value, *type).value_or(*last.value);
}

Json* track_table(Json& root) {
  const Member* table = root.find("keyframes");
  if (table == nullptr || !table->value.is(Json::Kind::object)) return nullptr;
  return &std::ranges::find(root.mutable_members(), "keyframes", &Member::key)->value;
}

std::vector<Track> read_tracks(const Document& document, const std::string& path, LoadContext context) {
  std::vector<Track> tracks;
  const Member* table = document.root().find("keyframes");
  if (table == nullptr) return tracks;
  for (const Member& member : table->value.members()) {
    if (!jumps_for_unequal_lengths(tracks.emplace_back(read_track(document, member, context.limits.nesting))))
      continue;
    warn(context, path,
         "the keyframes of " + member.key + " jump, since their values differ in how many numbers they have");
  }
  return tracks;
}

void apply_tracks(const std::vector<Track>& tracks, double time, Document& document, const Limit& nesting) {
  for (const Track& track : tracks) {
    const Origin origin = document.keyframed_origin(track.source->origin, time);
    try {
      set_value(document.root(), track.source->key, with_origin(track.value_at(time), origin), nesting);
    } catch (const Error& error) {
      document.fail(error.place().key, origin, error.cause());
    }
  }
  expand_bare_meshes(document.root());
}

void apply_edit_over_tracks(Json& root, const SceneEdit& edit, Origin origin, const Limit& nesting) {
  const bool became_a_track = override_tracks(root, edit, origin, nesting);
  try {
    set_value(root, edit.pointer, edit_value(edit.value, origin, nesting), nesting);
  } catch (const Error&) {
    if (!became_a_track) throw;  // or else the value that holds it may exist only once the tracks are set
  }
}

}  // namespace rastr::scene_format
