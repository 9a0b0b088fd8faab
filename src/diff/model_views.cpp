#include <cmath>

#include "diff/change_model.h"
#include "diff/difference.h"
#include "picture/prepare_scenes.h"
#include "render/camera/basis.h"
#include "render/render.h"
#include "scene/census.h"
#include "scene/views.h"
#include "studio/point_size.h"

namespace rastr {
namespace {

// Orange and blue stay apart under each kind of colour blindness.
constexpr Rgba8 removed_color{230, 130, 0, 255};
constexpr Rgba8 added_color{0, 114, 220, 255};
constexpr Rgba8 recolored_color{204, 121, 167, 255};
constexpr Rgba8 unchanged_color{190, 190, 190, 255};
constexpr Rgba8 ring_color{30, 30, 30, 255};

constexpr ImageSize usual_panel{480, 480};

// An orthographic view, in which sizes can be compared anywhere in the picture.
struct Framing {
  Basis basis;
  DVec3 middle;   // along the basis
  double height;  // of what the picture shows
};

DVec3 along(const Basis& basis, DVec3 point) {
  return {glm::dot(point, basis.right), glm::dot(point, basis.up), glm::dot(point, basis.back)};
}

MaterialPtr plain_material(Rgba8 color, float opacity, bool keeps_vertex_colors = false) {
  Material material;
  material.color = Color(Vec3(color.r, color.g, color.b) / 255.0F, opacity);
  material.alpha_mode = opacity < 1 ? AlphaMode::blend : AlphaMode::opaque;
  material.vertex_colors = keeps_vertex_colors;
  return std::make_shared<const Material>(material);
}

void draw_ring(Image& image, DVec2 center, double radius) {
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const double off = std::abs(glm::distance(DVec2(x + 0.5, y + 0.5), center) - radius);
      const double cover = std::clamp(radius / 14 + 0.3 - off, 0.0, 1.0);
      const auto mix = [&](uint8_t& value, uint8_t ink) {
        value = static_cast<uint8_t>(std::lround(value + (ink - value) * cover));
      };
      Rgba8& pixel = image.at(x, y);
      mix(pixel.r, ring_color.r);
      mix(pixel.g, ring_color.g);
      mix(pixel.b, ring_color.b);
    }
  }
}

class ViewPainter {
 public:
  ViewPainter(const shape::ModelComparison& comparison, const DiffOptions& options)
      : comparison_(comparison),
        change_(build_change_model(comparison)),
        size_(options.variant.size.value_or(usual_panel)),
        up_(options.up.value_or(
            DMat3(1)[static_cast<int>(comparison.sides[comparison.sides[1]->empty() ? 0 : 1]->model->up)])) {
    options.pixels.check(uint64_t{3} * size_.width * size_.height);
  }

  Orbit best() const {
    return comparison_.farthest ? best_orbit(comparison_, change_, up_) : three_quarter_orbit;
  }

  Framing frame_all(const Orbit& orbit) const {
    const Basis basis = camera_basis({.up = up_, .orbit = orbit});
    const DMat4 view_from_local = basis.local_from_world(DVec3(0));
    Bounds box;
    for (const auto& side : comparison_.sides)
      box.add(exact_bounds(*side->model, view_from_local * translation(-side->surface.origin())));
    const double height = 1.12 * std::max(box.size().y, box.size().x * size_.height / size_.width);
    return {basis, box.center(), height > 0 ? height : std::max(box.size().z, 1.0)};
  }

  // Around the largest distance. Nothing if the change there is plain to see in the whole.
  std::optional<Framing> frame_closely(Framing whole) const {
    if (!comparison_.has_peak()) return std::nullopt;
    const DVec3 peak = along(whole.basis, comparison_.farthest->point);
    double reach = 0;
    for (const ChangeSample& sample : change_.samples) {
      const double distance = glm::distance(sample.point, comparison_.farthest->point);
      if (distance < whole.height / 5) reach = std::max(reach, distance);
    }
    if (reach > whole.height / 8) return std::nullopt;
    return Framing{whole.basis, {peak.x, peak.y, whole.middle.z}, std::max(4 * reach, whole.height / 60)};
  }

  std::vector<DiffView> draw_all(const std::vector<std::pair<std::string, Framing>>& framings) const {
    std::vector<DiffView> views;
    views.reserve(framings.size());
    for (const auto& [label, framing] : framings) views.push_back(draw(label, framing));
    for (size_t side = 0; side < 2; ++side) {
      if (comparison_.sides[side]->empty()) continue;
      std::vector<Scene> scenes;
      scenes.reserve(framings.size());
      for (const auto& [label, framing] : framings) scenes.push_back(side_scene(side, framing));
      page_textures(scenes, best_simd_level());
      for (size_t i = 0; i < views.size(); ++i)
        (side == 0 ? views[i].before : views[i].after) = render(scenes[i]).color;
    }
    return views;
  }

 private:
  // All but the two sides.
  DiffView draw(const std::string& label, const Framing& framing) const {
    DiffView view{label};
    if (!comparison_.farthest) return view;
    view.change = draw_change(framing);
    view.legend = {{unchanged_color, "unchanged"}, {removed_color, "removed"}, {added_color, "added"}};
    if (!change_.recolored.pieces.empty()) view.legend.push_back({recolored_color, "recoloured"});
    if (comparison_.has_peak()) {
      const DVec2 offset =
          DVec2(along(framing.basis, comparison_.farthest->point) - framing.middle) / framing.height;
      const DVec2 center =
          DVec2(size_.width, size_.height) / 2.0 + DVec2(offset.x, -offset.y) * (1.0 * size_.height);
      draw_ring(view.change, center, std::min(size_.width, size_.height) / 32.0);
      view.legend.push_back({ring_color, "largest distance", true});
    }
    return view;
  }

  Object object_of(ModelPtr model, const Model& whole) const {
    State state;
    state.line_width = 2;
    state.point_smooth = true;
    const std::optional<double> point_size =
        take_census(whole).points > 0 ? surface_point_size(whole) : std::nullopt;
    state.point_size = static_cast<float>(point_size.value_or(7));
    state.point_units = point_size ? PointUnits::world : PointUnits::pixels;
    Object object;
    object.model = std::move(model);
    object.state = std::make_shared<const State>(state);
    return object;
  }

  Scene scene_of(std::vector<Object> objects, const Framing& framing, bool has_ambient_occlusion) const {
    Scene scene;
    scene.image.width = size_.width;
    scene.image.height = size_.height;
    scene.image.background = Color(1);
    Pass& pass = scene.passes.emplace_back();
    pass.objects = std::move(objects);
    const DVec3 target = framing.basis.to_world(framing.middle);
    pass.camera.target = target;
    pass.camera.eye = target + framing.basis.back * (glm::length(change_.bounds.size()) + framing.height);
    pass.camera.up = framing.basis.up;
    pass.camera.projection.type = ProjectionType::orthographic;
    pass.camera.projection.height = framing.height;
    if (has_ambient_occlusion) pass.ambient_occlusion = AmbientOcclusion();
    return scene;
  }

  Scene side_scene(size_t index, const Framing& framing) const {
    const shape::ComparedModel& side = *comparison_.sides[index];
    Object object = object_of(side.model, *side.model);
    object.parent_from_object = translation(-side.surface.origin());
    object.fallback_material = plain_material(unchanged_color, 1, true);
    return scene_of({object}, framing, true);
  }

  // The grey is always a little transparent, so that no change is wholly hidden, and more so when it covers
  // much of the change. The two colours are opaque, since their mix would read as a third.
  Image draw_change(const Framing& framing) const {
    const bool hides_much = hidden_share(comparison_, change_, framing.basis.back) > 0.1;
    std::vector<Object> objects;
    const auto add = [&](const Model& model, size_t side, Rgba8 color, float opacity) {
      if (model.pieces.empty()) return;
      objects.push_back(object_of(std::make_shared<const Model>(model), *comparison_.sides[side]->model));
      objects.back().material = plain_material(color, opacity);
    };
    add(change_.unchanged, 1, unchanged_color, change_.samples.empty() ? 1 : hides_much ? 0.35F : 0.75F);
    add(change_.recolored, 1, recolored_color, comparison_.same_shape() ? 1 : 0.6F);
    add(change_.changed[0], 0, removed_color, 1);
    add(change_.changed[1], 1, added_color, 1);
    return render(scene_of(std::move(objects), framing, false)).color;
  }

  const shape::ModelComparison& comparison_;
  ChangeModel change_;
  ImageSize size_;
  DVec3 up_;
};

Orbit orbit_named(const ViewChoice& view) {
  const auto named = std::ranges::find(named_views, view.name, &NamedView::name);
  return named != named_views.end() ? named->orbit : Orbit{view.azimuth_degrees, view.elevation_degrees};
}

}  // namespace

std::vector<DiffView> draw_model_views(const shape::ModelComparison& comparison, const DiffOptions& options) {
  if (options.views == ViewCount::none) return {};
  const ViewPainter painter(comparison, options);
  const Orbit orbit = options.variant.view ? orbit_named(*options.variant.view) : painter.best();
  const Framing whole = painter.frame_all(orbit);
  std::vector<std::pair<std::string, Framing>> framings{
      {options.variant.view ? "Chosen view" : "Best view", whole}};
  if (options.views == ViewCount::best) return painter.draw_all(framings);
  if (const std::optional<Framing> close = painter.frame_closely(whole))
    framings.emplace_back("Close-up", *close);
  const std::array<std::pair<const char*, Orbit>, 4> others{
      {{"Opposite", {orbit.azimuth_degrees + 180, -orbit.elevation_degrees}},
       {"Front", {0, 0}},
       {"Right", {90, 0}},
       {"Top", {0, 90}}}};
  for (const auto& [label, other] : others) framings.emplace_back(label, painter.frame_all(other));
  return painter.draw_all(framings);
}

}  // namespace rastr
