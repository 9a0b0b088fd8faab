#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/read_model.h"
#include "platform/file_bytes.h"
#include "platform/simd_level.h"
#include "scene_file/scene_reader.h"
#include "studio/studio.h"

namespace rastr {

struct ImageSize {
  int width = 0;
  int height = 0;
  bool operator==(const ImageSize&) const = default;
};

// A named view, or else a direction.
struct ViewChoice {
  std::string name;
  double azimuth_degrees = 0;
  double elevation_degrees = 0;
  bool operator==(const ViewChoice&) const = default;
};

// One picture of an input. What is left out stays as the scene has it.
struct Variant {
  std::optional<ImageSize> size{};
  std::optional<ViewChoice> view{};

  bool operator==(const Variant&) const = default;
};

struct SceneOptions {
  StudioOptions studio;       // for bare models
  std::string template_path;  // a scene to put bare models in, in place of the studio
  std::string model_flag;     // a flag for bare models that was given, to name in a warning
  bool keeps_layout = false;  // whether a change of size takes viewports and scissors with it
  bool keeps_strays = false;
  bool models_only = false;            // an input that is a scene is refused
  std::vector<SceneEdit> model_edits;  // made only for a bare model
  std::vector<SceneEdit> flag_edits;
  std::vector<SceneEdit> user_edits;  // made after the flags' and the variant's
};

// An input that is read once, and from which any number of variants are composed. A bare model becomes a
// scene like any other.
class SceneSource {
 public:
  // `path` may be "-". The options must outlive the source.
  SceneSource(const std::string& path, const SceneOptions& options, LoadContext context);
  SceneSource(const std::string& path, const FileBytes& bytes, const SceneOptions& options,
              LoadContext context);

  // Null when the input is a scene.
  const ModelSource* model_source() const { return source_ ? &*source_ : nullptr; }
  // A bare model as a variant shows it, or null.
  ModelPtr model(const Variant& variant, LoadContext context);

  // The variant's scene at any time, with its large images still to be decoded. It must not outlive the
  // source.
  std::unique_ptr<SceneReader> compose(const Variant& variant, LoadContext context);
  // Composes them now, which logs every file that they refer to. compose() then gives each once.
  void compose_ahead(std::span<const Variant> variants, LoadContext context);
  // Calls take(variant, scene) for each in turn, with the scene ready to render.
  void prepare_stills(std::span<const Variant> variants, SimdLevel simd, LoadContext context,
                      const std::function<void(const Variant&, const Scene&)>& take);
  // The JSON that gives the same picture.
  std::string print(const Variant& variant, LoadContext context);

 private:
  struct Prepared {
    ModelPtr model;
    TrimmedModel subject{};  // what is shown of it; found on first need
  };

  std::vector<SceneEdit> edits_for(const Variant& variant) const;
  Prepared& prepared(const Variant& variant, LoadContext context);
  SceneFile scene_file(const Variant& variant, LoadContext context);

  std::string path_;
  const SceneOptions& options_;
  FileBytes scene_bytes_;  // the input's, or the template's
  std::optional<ModelSource> source_;
  std::map<int, Prepared> prepared_;  // by the side that it is meshed for; 0 if it has no curved surfaces
  std::vector<std::pair<Variant, std::unique_ptr<SceneReader>>> ahead_;
};

}  // namespace rastr
