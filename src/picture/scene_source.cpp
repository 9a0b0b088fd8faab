#include "picture/scene_source.h"

#include <algorithm>
#include <utility>

#include "formats/files/references.h"
#include "formats/prepare_model.h"
#include "formats/text/text.h"
#include "picture/input.h"
#include "picture/prepare_scenes.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "render/render.h"
#include "scene/views.h"
#include "scene_file/json/parse.h"
#include "scene_file/recognize.h"

namespace rastr {
namespace {

void append(std::vector<SceneEdit>& edits, const std::vector<SceneEdit>& more) {
  edits.insert(edits.end(), more.begin(), more.end());
}

// Removes the camera's keys that would override the view or spoil its fit.
std::vector<SceneEdit> view_edits(const ViewChoice& view) {
  std::vector<SceneEdit> edits;
  const auto remove = [&](std::initializer_list<const char*> keys) {
    for (const char* key : keys) edits.push_back({std::string("/camera/") + key, "null"});
  };
  remove({"model", "eye", "target", "projection/near", "projection/far", "projection/height"});
  if (view.name.empty()) {
    append(edits, {{"/camera/azimuth", shortest_text(view.azimuth_degrees)},
                   {"/camera/elevation", shortest_text(view.elevation_degrees)}});
    return edits;
  }
  // A view in perspective keeps the scene's field of view.
  const auto named = std::ranges::find(named_views, view.name, &NamedView::name);
  const bool in_perspective = named != named_views.end() && named->projection == ProjectionType::perspective;
  remove({"azimuth", "elevation", in_perspective ? "projection/type" : "projection"});
  edits.push_back({"/camera/view", quote_json(view.name)});
  return edits;
}

std::string text_of_value(const std::string& value) {
  if (!value.starts_with('"')) return value == "null" ? "" : value;
  try {
    return scene_format::parse_json(value, Limits().nesting).text();
  } catch (const Error&) {
    return value;
  }
}

// The model is read before its scene is, so the keys that change the reading have to be looked for here. The
// scene reader refuses a wrong value later.
ModelFile with_mesh_keys(ModelFile file, const SceneOptions& options) {
  std::vector<SceneEdit> edits = options.model_edits;
  append(edits, options.user_edits);
  for (const SceneEdit& edit : edits) {
    const std::string bare = replace_all(edit.value, "\"", "");
    const std::optional<double> number = number_from_text(bare);
    if (edit.pointer == "/meshes/model/crease_angle") {
      file.crease_degrees = number.value_or(usual_crease_degrees);
    } else if (edit.pointer == "/meshes/model/plate") {
      const double plate = std::clamp<double>(number.value_or(1), 1, max_plates);
      file.selection.plate = bare == "all" ? all_plates : static_cast<size_t>(plate);
    } else if (edit.pointer == "/meshes/model/entry") {
      file.selection.entry = text_of_value(edit.value);
    } else if (edit.pointer == "/meshes/model/variant") {
      file.selection.variant = edit.value == "null" ? std::nullopt : std::optional(text_of_value(edit.value));
    }
  }
  return file;
}

}  // namespace

SceneSource::SceneSource(const std::string& path, const SceneOptions& options, LoadContext context)
    : SceneSource(path, path == "-" ? FileBytes::read_standard_input() : read_file(path, context), options,
                  context) {}

SceneSource::SceneSource(const std::string& path, const FileBytes& bytes, const SceneOptions& options,
                         LoadContext context)
    : path_(path), options_(options) {
  if (is_scene_file(path, bytes.view())) {
    if (options.models_only)
      throw Error({display_name(path)},
                  "this JSON file is not a model, and --models-only does not run scenes");
    scene_bytes_ = bytes;
    if (!options.model_flag.empty())
      warn(context, display_name(path),
           options.model_flag + " is for bare models, and leaves a scene as it is");
    return;
  }
  // Nothing shares a bare model's images, and a long batch would fill the cache with them.
  const FileScope uncached{.root = context.scope.root, .fetch = context.scope.fetch};
  source_ = read_model(with_mesh_keys({display_name(path), bytes.view()}, options),
                       {context.limits, uncached, context.log});
  bytes.check_intact();
  if (!options.template_path.empty()) scene_bytes_ = read_file(options.template_path, context);
}

std::vector<SceneEdit> SceneSource::edits_for(const Variant& variant) const {
  std::vector<SceneEdit> edits = options_.flag_edits;
  if (variant.size) {
    append(edits, {{"/image/width", std::to_string(variant.size->width)},
                   {"/image/height", std::to_string(variant.size->height)}});
  }
  if (variant.view) append(edits, view_edits(*variant.view));
  append(edits, options_.user_edits);
  return edits;
}

SceneSource::Prepared& SceneSource::prepared(const Variant& variant, LoadContext context) {
  int side = 0;
  if (source_->is_curved()) {
    // The studio needs the meshes to compose its scene, so the picture's size is read apart from the rest.
    SceneFile file{options_.template_path, scene_bytes_.view(), edits_for(variant)};
    if (file.path.empty()) {
      file.path = display_name(path_);
      file.tree = scene_format::Json::object();
    }
    const ImageSettings size = read_image_size(std::move(file), context);
    side = picture_side_for(size.width, size.height);
  }
  Prepared& known = prepared_[side];
  if (!known.model) known.model = prepare_model(*source_, side, context.limits.texture_pixels.max, context);
  return known;
}

ModelPtr SceneSource::model(const Variant& variant, LoadContext context) {
  return source_ ? prepared(variant, context).model : nullptr;
}

SceneFile SceneSource::scene_file(const Variant& variant, LoadContext context) {
  SceneFile file{display_name(path_), scene_bytes_.view()};
  if (source_) {
    auto& [model, subject] = prepared(variant, context);
    // An absolute path, so that a printed scene works wherever it is saved.
    const std::string name = path_ == "-" ? path_ : to_utf8(absolute_path(path_));
    file.models[name] = model;
    if (!subject.model) subject = options_.keeps_strays ? TrimmedModel{model} : without_strays(model);
    StudioOptions studio = options_.studio;
    studio.has_view = variant.view.has_value();
    const ImageSize size = variant.size.value_or(ImageSize{ImageSettings().width, ImageSettings().height});
    studio.width = size.width;
    studio.height = size.height;
    if (options_.template_path.empty()) {
      file.tree = studio_scene(*subject.model, name, studio);
    } else {
      file.path = options_.template_path;
      file.edits = template_edits(*model, name, studio);
    }
    if (!subject.left_out.empty()) {
      file.edits.push_back({"/meshes/model/drop_strays", "true"});
      file.trimmed_models[model] = subject;
    }
    append(file.edits, options_.model_edits);
  }
  if (options_.keeps_layout && !file.tree)
    append(file.edits, layout_edits({file.path, file.bytes}, context.limits));
  append(file.edits, edits_for(variant));
  return file;
}

std::unique_ptr<SceneReader> SceneSource::compose(const Variant& variant, LoadContext context) {
  for (auto& [composed, reader] : ahead_) {
    if (reader && composed == variant) return std::move(reader);
  }
  auto reader = std::make_unique<SceneReader>(scene_file(variant, context), context);
  for (const char* key : {"variant", "plate", "entry", "crease_angle"}) {
    if (!source_ || !reader->has_track(std::string("/meshes/model/") + key)) continue;
    throw Error(std::string("a bare model is read once, so keyframes can't change its ") + key +
                "; name the file in a scene");
  }
  return reader;
}

void SceneSource::compose_ahead(std::span<const Variant> variants, LoadContext context) {
  for (const Variant& variant : variants) ahead_.emplace_back(variant, compose(variant, context));
}

void SceneSource::prepare_stills(std::span<const Variant> variants, SimdLevel simd, LoadContext context,
                                 const std::function<void(const Variant&, const Scene&)>& take) {
  const auto compose_still = [&](const Variant& variant) {
    const std::unique_ptr<SceneReader> reader = compose(variant, context);
    return reader->read_exposed(reader->start_time(), usual_frames_per_second, context);
  };
  while (!variants.empty()) {
    std::vector<Scene> scenes;
    scenes.push_back(compose_still(variants[0]));
    std::exception_ptr failure;  // it is thrown in its turn, after the pictures before it are written
    try {
      // One decoding serves all the pictures.
      const size_t count = has_pageable_images(scenes[0]) ? variants.size() : 1;
      while (scenes.size() < count) scenes.push_back(compose_still(variants[scenes.size()]));
    } catch (const Error&) {
      failure = std::current_exception();
    }
    page_textures(scenes, simd);
    for (Scene& scene : scenes) {
      drop_damaged_images(scene, context);
      prepare_textures(scene);
      take(variants[0], std::exchange(scene, {}));
      variants = variants.subspan(1);
    }
    if (failure) std::rethrow_exception(failure);
  }
}

std::string SceneSource::print(const Variant& variant, LoadContext context) {
  if (source_ && (path_ == "-" || to_utf8(absolute_path(path_)) != absolute_path(path_))) {
    throw Error("a scene can name only a model that is in a file, with a path in UTF-8");
  }
  return print_scene(scene_file(variant, context), context.limits);
}

}  // namespace rastr
