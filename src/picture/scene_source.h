#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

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
};

struct SceneOptions {
  StudioOptions studio;                 // for bare models
  std::optional<ImageSize> first_size;  // if known, it spares meshing a CAD model twice
  std::string template_path;            // a scene to put bare models in, in place of the studio
  std::string model_flag;               // a flag for bare models that was given, to name in a warning
  bool keeps_layout = false;            // whether a change of size takes viewports and scissors with it
  bool keeps_strays = false;
  bool models_only = false;            // an input that is a scene is refused
  std::vector<SceneEdit> model_edits;  // made only for a bare model
  std::vector<SceneEdit> flag_edits;
  std::vector<SceneEdit> user_edits;  // made after the flags' and the variant's
};

// The still pictures that will be drawn of an input, in their order. They may be none.
struct Stills {
  std::span<const Variant> variants{};
  SimdLevel simd = SimdLevel::baseline;
};

// An input, read once, from which any number of variants are made. A bare model becomes a scene like any
// other.
class SceneSource {
 public:
  // `path` may be "-". The options and the context must outlive the source. Given `stills`, it keeps of a
  // bare model's textures only what they need; other pictures are then slower, but still right.
  SceneSource(const std::string& path, const SceneOptions& options, LoadContext& context,
              const std::optional<Stills>& stills = std::nullopt);

  // Ready to render, mipmaps and all.
  Scene scene(const Variant& variant = {});

  // For inspecting the scene without drawing it.
  Scene scene_without_mipmaps(const Variant& variant = {});

  // For reading the scene at other times. It must not outlive the source.
  std::unique_ptr<SceneReader> reader(const Variant& variant = {});

  // The JSON that gives the same picture.
  std::string print(const Variant& variant = {});

  // Null when the input is a scene.
  const ModelPtr& model() const { return model_; }

 private:
  SceneFile scene_file(const Variant& variant);
  void read_model_from(const FileBytes& bytes, DeferredBitmaps* deferred = nullptr);
  void read_input(const FileBytes& bytes, DeferredBitmaps* deferred);
  bool read_for_stills(const FileBytes& bytes, const Stills& stills);
  void read_scenes_ahead(std::span<const Variant> variants);

  std::string path_;
  const SceneOptions& options_;
  LoadContext& context_;
  FileBytes scene_bytes_;  // the input's, or the template's
  ModelPtr model_;
  FileBytes cad_bytes_;   // kept to mesh a CAD model again for a picture of another size
  int meshed_side_ = 0;   // 0 for any other model
  TrimmedModel subject_;  // what is shown of it; found on first need
  std::span<const Variant> variants_ahead_;
  std::vector<Scene> scenes_ahead_;  // of those, which were read to see what they need of the textures
};

}  // namespace rastr
