#include "scene_file/scene_reader.h"

#include <algorithm>

#include "scene/census.h"
#include "scene_file/edits.h"
#include "scene_file/read/top_level.h"

namespace rastr {
namespace {

using scene_format::Json;

// The warning comes first, since a wrong encoding can also be the cause of a syntax error.
scene_format::Document open_document(const SceneFile& file, LoadContext context) {
  scene_format::warn_if_not_unicode(file, context);
  return {file, context.limits};
}

void drop_arrays_in(Json& json, const scene_format::LoadedAssets& assets) {
  const scene_format::Origin origin = json.origin();
  if (json.is(Json::Kind::object)) {
    if (!origin.edited && assets.inline_meshes.contains(origin.at)) json.mutable_members().clear();
    for (scene_format::Member& member : json.mutable_members()) drop_arrays_in(member.value, assets);
  } else if (json.is(Json::Kind::array)) {
    if (!origin.edited && assets.inline_images.contains(origin.at)) json.mutable_items().resize(1);
    for (Json& item : json.mutable_items()) drop_arrays_in(item, assets);
  }
}

}  // namespace

SceneReader::SceneReader(SceneFile file, LoadContext context)
    : file_(std::move(file)), document_(open_document(file_, context)) {
  scene_format::refuse_newer_version(document_);
  start_time_ = document_.written_time();
  tracks_ = read_tracks(document_, file_.path, context);
  for (const scene_format::Track& track : tracks_) {
    for (const Json* holder :
         follow_pointer(document_.root(), track.source->key, context.limits.nesting).path) {
      if (!holder->origin().edited) assets_.keyframed.insert(holder->origin().at);
    }
  }
  assets_.trimmed_models = file_.trimmed_models;
  if (tracks_.empty()) {
    start_ = read_top_level(document_, file_, context, assets_);
  } else {
    start_ = read_into(assets_, start_time_, context);
  }
  // Each later reading copies the document, and has no need of the numbers in what is kept.
  if (!assets_.inline_meshes.empty() || !assets_.inline_images.empty())
    drop_arrays_in(document_.root(), assets_);
}

Scene SceneReader::read_into(scene_format::LoadedAssets& assets, double time, LoadContext context) const {
  scene_format::Document document(document_);
  if (time != start_time_) set_value(document.root(), "/time", Json(time), context.limits.nesting);
  apply_tracks(tracks_, time, document, context.limits.nesting);
  return read_top_level(document, file_, context, assets);
}

Scene SceneReader::read(double time, LoadContext context) const {
  if (time == start_time_) return start_;
  if (!moves()) {
    Scene scene = start_;
    scene.time = time;
    return scene;
  }
  scene_format::LoadedAssets assets = assets_;
  return read_into(assets, time, context);
}

bool SceneReader::has_track(std::string_view pointer) const {
  return std::ranges::any_of(tracks_,
                             [&](const scene_format::Track& track) { return track.source->key == pointer; });
}

bool SceneReader::changes_between(const std::vector<double>& times) const {
  return assets_.poses_models || std::ranges::any_of(tracks_, [&](const scene_format::Track& track) {
           const Json first = track.value_at(times.front());
           return std::ranges::any_of(times,
                                      [&](double time) { return !track.value_at(time).same_value(first); });
         });
}

double SceneReader::shutter_seconds(const Scene& scene, double frames_per_second) const {
  if (!scene.exposure || scene.exposure->frames == 1 || !moves()) return 0;
  return scene.exposure->shutter_seconds.value_or(0.5 / frames_per_second);
}

Scene SceneReader::read_exposed(double time, double frames_per_second, LoadContext context) const {
  Scene scene = read(time, context);
  const double shutter = shutter_seconds(scene, frames_per_second);
  if (shutter == 0) return scene;
  std::vector<double> times(scene.exposure->frames);
  for (size_t i = 0; i < times.size(); ++i)
    times[i] = time + shutter * ((static_cast<double>(i) + 0.5) / scene.exposure->frames - 0.5);
  if (!changes_between(times)) return scene;

  // All the instants are in memory at once, and each has its own copy of a mesh that deforms.
  const Census census = take_census(scene);
  try {
    context.limits.instances.check(census.instances * times.size());
    if (assets_.poses_models) context.limits.triangles.check(census.primitives() * times.size());
  } catch (const Error& error) {
    throw Error({.file = file_.path, .key = "/exposure/frames"}, "with all its frames, " + error.cause());
  }
  for (const double instant : times) {
    Scene other = read(instant, context);
    if (other.passes.size() != scene.passes.size() || other.cells.size() != scene.cells.size())
      throw Error({file_.path}, "keyframes can't change the number of passes or cells during an exposure");
    for (size_t i = 0; i < scene.passes.size(); ++i)
      scene.passes[i].instants.push_back(std::move(other.passes[i]));
  }
  return scene;
}

}  // namespace rastr
