#include "picture/scene_source.h"

#include <algorithm>
#include <utility>

#include "formats/files/references.h"
#include "formats/import/catalog.h"
#include "formats/load_model.h"
#include "formats/text/text.h"
#include "picture/input.h"
#include "picture/texture_feedback.h"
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

// Null for a .json file that is no model: the scene reader will say better what is wrong with it.
ModelPtr read_bare_model(const ModelFile& file, DeferredBitmaps* deferred, LoadContext& context) {
  // Nothing shares a bare model's textures, and a long batch would fill the cache with them.
  AssetCache* const cache = std::exchange(context.cache, nullptr);
  context.deferred = deferred;
  const auto restore = [&] {
    context.cache = cache;
    context.deferred = nullptr;
  };
  try {
    ModelPtr model = std::make_shared<const Model>(read_model(file, context));
    restore();
    return model;
  } catch (const Error&) {
    restore();
    const bool may_be_gltf = file.bytes.find("\"asset\"") != std::string_view::npos;
    if (!has_extension(file.path, ".json") || may_be_gltf) throw;
    return nullptr;
  }
}

}  // namespace

SceneSource::SceneSource(const std::string& path, const SceneOptions& options, LoadContext& context,
                         const std::optional<Stills>& stills)
    : path_(path), options_(options), context_(context) {
  const FileBytes bytes = path == "-" ? FileBytes::read_standard_input() : read_file(path, context);
  if (const std::optional<ImageSize>& size = options.first_size)
    context.picture_side = picture_side_for(size->width, size->height);
  if (!stills || !read_for_stills(bytes, *stills)) read_input(bytes, nullptr);
}

void SceneSource::read_input(const FileBytes& bytes, DeferredBitmaps* deferred) {
  if (!looks_like_scene(bytes.view())) read_model_from(bytes, deferred);
  if (!model_) {
    if (options_.models_only)
      throw Error({display_name(path_)},
                  "this JSON file is not a model, and --models-only does not run scenes");
    scene_bytes_ = bytes;
    if (!options_.model_flag.empty())
      warn(context_, display_name(path_),
           options_.model_flag + " is for bare models, and leaves a scene as it is");
    return;
  }
  bytes.check_intact();
  if (!options_.template_path.empty()) scene_bytes_ = read_file(options_.template_path, context_);
}

// A reader has to know that a texture is damaged, since the material then changes. So if one turns out to be,
// this undoes the reading and returns false.
bool SceneSource::read_for_stills(const FileBytes& bytes, const Stills& stills) {
  const LoadContext before = context_;
  DeferredBitmaps deferred;
  try {
    read_input(bytes, &deferred);
    if (deferred.empty()) return true;
    read_scenes_ahead(stills.variants);
    if (deferred.load(find_needed_texels(scenes_ahead_, stills.simd, deferred))) return true;
  } catch (const Error&) {
    if (deferred.load(DeferredBitmaps::Keep::tiles_read)) throw;
  }
  context_ = before;
  model_ = nullptr;
  meshed_side_ = 0;
  variants_ahead_ = {};
  scenes_ahead_.clear();
  return false;
}

void SceneSource::read_scenes_ahead(std::span<const Variant> variants) {
  for (const Variant& variant : variants) {
    const uint64_t texture_pixels = context_.texture_pixels;
    try {
      scenes_ahead_.push_back(scene_without_mipmaps(variant));
    } catch (const Error&) {
      // It fails again in its turn, after the pictures before it are written.
      context_.texture_pixels = texture_pixels;
      break;
    }
  }
  variants_ahead_ = variants.first(scenes_ahead_.size());
}

void SceneSource::read_model_from(const FileBytes& bytes, DeferredBitmaps* deferred) {
  model_ = read_bare_model(with_mesh_keys({display_name(path_), bytes.view()}, options_), deferred, context_);
  subject_ = {};
  const auto is_cad = [](const std::string& library) {
    return library.starts_with(import::occt_importer.library);
  };
  if (!model_ || std::ranges::none_of(context_.libraries, is_cad)) return;
  cad_bytes_ = bytes;
  meshed_side_ = context_.picture_side;
}

SceneFile SceneSource::scene_file(const Variant& variant) {
  SceneFile file{display_name(path_), scene_bytes_.view()};
  if (model_) {
    // An absolute path, so that a printed scene works wherever it is saved.
    const std::string name = path_ == "-" ? path_ : to_utf8(absolute_path(path_));
    file.models[name] = model_;
    if (!subject_.model) subject_ = options_.keeps_strays ? TrimmedModel{model_} : without_strays(model_);
    StudioOptions studio = options_.studio;
    studio.has_view = variant.view.has_value();
    const ImageSize size = variant.size.value_or(ImageSize{ImageSettings().width, ImageSettings().height});
    studio.width = size.width;
    studio.height = size.height;
    if (options_.template_path.empty()) {
      file.tree = studio_scene(*subject_.model, name, studio);
    } else {
      file.path = options_.template_path;
      file.edits = template_edits(*model_, name, studio);
    }
    if (!subject_.left_out.empty()) {
      file.edits.push_back({"/meshes/model/drop_strays", "true"});
      file.trimmed_models[model_] = subject_;
    }
    append(file.edits, options_.model_edits);
  }
  if (options_.keeps_layout && !file.tree)
    append(file.edits, layout_edits({file.path, file.bytes}, context_.limits));
  append(file.edits, options_.flag_edits);
  if (variant.size) {
    append(file.edits, {{"/image/width", std::to_string(variant.size->width)},
                        {"/image/height", std::to_string(variant.size->height)}});
  }
  if (variant.view) append(file.edits, view_edits(*variant.view));
  append(file.edits, options_.user_edits);
  return file;
}

std::unique_ptr<SceneReader> SceneSource::reader(const Variant& variant) {
  // The limit is on one scene's textures, not on the sum over its variants.
  const uint64_t texture_pixels = context_.texture_pixels;
  auto opened = std::make_unique<SceneReader>(scene_file(variant), context_);
  const Scene& scene = opened->start();
  for (const char* key : {"variant", "plate", "entry", "crease_angle"}) {
    if (!model_ || !opened->has_track(std::string("/meshes/model/") + key)) continue;
    throw Error(std::string("a bare model is read once, so keyframes can't change its ") + key +
                "; name the file in a scene");
  }
  // Only the scene knows its size, which a template or --set may give.
  if (const int side = picture_side_for(scene.image.width, scene.image.height);
      meshed_side_ != 0 && side != meshed_side_) {
    context_.picture_side = side;
    context_.texture_pixels = 0;
    read_model_from(cad_bytes_);
    return reader(variant);
  }
  context_.texture_pixels = texture_pixels;
  return opened;
}

Scene SceneSource::scene_without_mipmaps(const Variant& variant) {
  const std::unique_ptr<SceneReader> opened = reader(variant);
  return opened->read_exposed(opened->start_time(), usual_frames_per_second, context_);
}

Scene SceneSource::scene(const Variant& variant) {
  const bool is_ahead = !variants_ahead_.empty() && &variant == variants_ahead_.data();
  Scene scene = is_ahead ? std::move(*(scenes_ahead_.end() - std::ssize(variants_ahead_)))
                         : scene_without_mipmaps(variant);
  if (is_ahead) variants_ahead_ = variants_ahead_.subspan(1);
  prepare_textures(scene);
  return scene;
}

std::string SceneSource::print(const Variant& variant) {
  if (model_ && (path_ == "-" || to_utf8(absolute_path(path_)) != absolute_path(path_))) {
    throw Error("a scene can name only a model that is in a file, with a path in UTF-8");
  }
  return print_scene(scene_file(variant), context_.limits);
}

}  // namespace rastr
