#include "picture/blank_picture.h"

#include <algorithm>
#include <cstring>

#include "platform/number_text.h"
#include "scene/census.h"

namespace rastr {
namespace {

bool is_background(Rgba8 pixel, Color background) {
  const Color difference = glm::abs(Color(pixel.r, pixel.g, pixel.b, pixel.a) - background * 255.0F);
  return pixel.a == 0 || std::max({difference.r, difference.g, difference.b, difference.a}) <= 1;
}

bool draws_any_object(Scene scene, SimdLevel simd) {
  scene.outputs = {};
  scene.outputs.ids = true;
  bool drawn = false;
  render_rows(scene, {simd}, [&](const Frame& rows) {
    drawn = drawn || std::ranges::any_of(rows.ids.pixels, [](uint32_t id) { return id != 0; });
  });
  return drawn;
}

bool has_other_outputs(const Scene& scene) {
  const Outputs& outputs = scene.outputs;
  return !scene.targets.empty() || outputs.depth || outputs.depth_pfm || outputs.normals || outputs.ids ||
         outputs.stencil;
}

std::string point_text(DVec3 point) {
  const auto text = [](double value) { return significant_text(value + 0.0, 4); };
  return "[" + text(point.x) + ", " + text(point.y) + ", " + text(point.z) + "]";
}

std::string why_out_of_view(const Scene& scene) {
  const Bounds bounds = exact_bounds(scene.passes);
  const Camera& camera = scene.passes[0].camera;
  if (scene.passes.size() > 1 || bounds.empty() || !camera.eye ||
      camera.projection.type == ProjectionType::matrix)
    return "the objects lie outside the camera's view";
  const DVec3 forward = glm::normalize(camera.target.value_or(DVec3(0)) - *camera.eye);
  const double middle = glm::dot(bounds.center() - *camera.eye, forward);
  const double half_depth = glm::dot(bounds.size(), glm::abs(forward)) / 2;
  const Projection& lens = camera.projection;
  const char* where = middle + half_depth <= 0                         ? "behind the camera"
                      : lens.far && middle - half_depth >= *lens.far   ? "beyond the camera's \"far\""
                      : lens.near && middle + half_depth <= *lens.near ? "nearer than the camera's \"near\""
                                                                       : "outside the camera's view";
  return "the objects, around " + point_text(bounds.center()) + ", lie " + where +
         "; leave out the camera's \"eye\" and \"target\" to frame them automatically";
}

}  // namespace

void BlankPictureCheck::add_rows(const Image& rows) {
  if (!uniform_ || rows.empty()) return;
  if (!first_) first_ = rows.pixels[0];
  const Rgba8 first = *first_;
  const auto is_same = [first](Rgba8 pixel) { return pixel == first || (pixel.a | first.a) == 0; };
  // The bytes are usually equal too, which is much quicker to find out.
  const Rgba8* pixels = rows.pixels.data();
  const bool repeats = std::memcmp(pixels, pixels + 1, (rows.pixels.size() - 1) * sizeof(Rgba8)) == 0;
  uniform_ = repeats ? is_same(pixels[0]) : std::ranges::all_of(rows.pixels, is_same);
}

void BlankPictureCheck::add(const BlankPictureCheck& later) {
  if (uniform_ && later.first_) add_rows(Image(1, 1, *later.first_));
  uniform_ = uniform_ && later.uniform_;
  counts_ += later.counts_;
}

std::optional<std::string> BlankPictureCheck::warning(const Scene& scene, SimdLevel simd) const {
  if (!uniform_ || !first_) return std::nullopt;
  const std::string nothing = "nothing is in view: ";
  if (counts_.submitted == 0) return nothing + "the scene has no objects to draw";
  if (!is_background(*first_, scene.image.background)) return std::nullopt;
  if (draws_any_object(scene, simd)) {
    if (first_->a != 0 || has_other_outputs(scene)) return std::nullopt;
    return "nothing shows: all that is drawn is fully transparent";
  }
  if (counts_.frustum_culled >= counts_.submitted) return nothing + why_out_of_view(scene);
  const uint64_t unseen = counts_.frustum_culled + counts_.portal_culled;
  if (unseen >= counts_.submitted)
    return nothing + "the camera can't see the objects' cells through any portal";
  if (counts_.back_face_culled > 0 && unseen + counts_.back_face_culled >= counts_.submitted)
    return nothing + "every face is culled; single-sided faces can't be seen from behind";
  if (has_other_outputs(scene)) return std::nullopt;
  return nothing +
         "the objects cover no pixel; they may be edge-on, too small, clipped, masked or transparent";
}

}  // namespace rastr
