#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "scene_file/node.h"
#include "scene_file/read/reading.h"
#include "texture/bitmap.h"

// Each section of a scene has a file that holds its keys and reads them. These are what the files use of each
// other.

namespace rastr::scene_format {

using StatePtr = std::shared_ptr<const State>;

inline constexpr Type a_name_or_index = a_string | a_uint32;

// ---- image.cpp

extern const Record image_record;

void read_image(const Node& image, Scene& scene);

// What a render yields beside the picture, and how `rastr check` judges it.
extern const Type an_output;
extern const Type a_target;
extern const Record exposure_record;
extern const Record stereo_record;
extern const Record check_record;
inline constexpr std::string_view output_names[] = {"depth", "depth_pfm", "normals", "ids", "stencil"};
inline constexpr std::string_view stereo_modes[] = {"files", "side_by_side", "anaglyph"};

// Reads `outputs`, `targets`, `exposure`, `stereo` and `check`.
void read_outputs(const Node& top_level, Scene& scene);

// ---- pass.cpp

extern const Type a_pass;
// A pass has these, and the top level has them as the defaults of every pass.
extern const std::array<Key, 13> pass_default_keys;

// Reads `passes`, or `objects` as the one pass.
void read_passes(const Node& top_level, Reading& reading);

// ---- label.cpp

extern const Type a_label;
extern const Record dimensions_record;

// Reads `labels` and `dimensions`, after the objects. `nodes` has one for each pass.
void read_labels(const Node& top_level, const std::vector<Node>& nodes, Reading& reading);

// ---- camera.cpp

extern const Record camera_record;

// One with a "model" is only checked here: see read_model_camera.
Camera read_camera(const Node& node);

// ---- light.cpp

extern const Type a_light;

std::vector<Light> read_lights(const Node& list, Reading& reading);

// ---- object.cpp

extern const Type an_object;

// `pointer` is the list's, and names the objects that have no other name.
std::vector<Object> read_objects(const Node& list, const std::string& pointer, const StatePtr& state,
                                 Reading& reading);

// ---- transform.cpp

extern const Type a_step;
extern const Record motion_record;

enum class TransformFrame { global, local };

// The product of a list of steps.
DMat4 read_transform(const Node& steps, TransformFrame frame = TransformFrame::global);
Motion read_motion(const Node& node);

void refuse_overflow(const DMat4& matrix, const Node& where);

// ---- state.cpp

extern const Record state_record;

// `inherited` with each key of `node` replaced whole. It is shared, not copied, when `node` is absent.
StatePtr read_state(const Node& node, const StatePtr& inherited, const Reading& reading);

// The width of a point or line in pixels, which has a limit.
float pixel_size(const Node& size);

// ---- mesh.cpp

extern const Record mesh_record;

inline constexpr std::string_view shape_names[] = {"plane", "box", "sphere", "cylinder", "cone", "torus"};

ModelPtr read_mesh(const Node& node, Reading& reading);

// ---- model_nodes.cpp

extern const Record model_lights_record;

// The model at the scene's time in the animation that a mesh's "animation" names. `file` is for a warning.
PosedModel pose_by_animation(const ModelPtr& model, const Node& animation, const std::string& file,
                             Reading& reading);

// The camera that a camera's "model" names, among those of the models that the passes draw.
Camera read_model_camera(const Node& choice, std::span<const Pass> passes,
                         const std::optional<Rect>& viewport, const Reading& reading);

// Gives a pass the lights of its models, beside its own or in their place.
void add_model_lights(const Node& node, bool keeps_lights, Pass& pass, Reading& reading);

// ---- material.cpp

extern const Record material_record;

MaterialPtr read_material(const Node& node, Reading& reading);

// ---- texture.cpp

extern const Record texture_record;

TexturePtr read_texture(const Node& node, Reading& reading);

// ---- unused_edits.cpp

// Warns of each mesh, material and texture that an edit made or changed, and that nothing has used: the edit
// has no effect, and its name is probably mistyped.
void warn_of_unused_edits(const Document& document, Reading& reading);

// ---- texels.cpp

// Where a texture's texels come from: files, inline rows, ramps, and stacks of them.
extern const Type a_ramp_stop;
extern const Type a_slice;
extern const Type a_frame;
inline constexpr Type a_pixel_row = list_of(a_color, 1);
inline constexpr Type pixel_rows = list_of(a_pixel_row, 1);

// A file's name, an inline image or a list of slices. Null if it needs files, and those are not being loaded.
BitmapPtr read_frame(const Node& frame, Reading& reading);

BitmapPtr read_pixels(const Node& rows, Reading& reading);
BitmapPtr read_ramp(const Node& stops, Reading& reading);

}  // namespace rastr::scene_format
