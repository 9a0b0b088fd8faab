#include "render/effects/backdrop.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace rastr {
namespace {

// The pixels of the glass, and a margin that bent rays can reach.
Rect backdrop_region(const Shot& shot) {
  Rect box;
  for (const Draw& draw : shot.draws) {
    if (!is_glass_draw(draw)) continue;
    const Footprint footprint = footprint_of(
        draw.mesh->bounds, shot.view.window_from_world() * draw.item->world_from_mesh, shot.area);
    box = joined(box, footprint.in_front && draw.mesh->w.empty()
                          ? pixels_between(footprint.low, footprint.high, shot.area)
                          : shot.area);
  }
  const int margin = std::max(box.width, box.height) / 3 + 8;
  return box.empty()
             ? shot.area
             : intersection({box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin},
                            shot.area);
}

class BackdropMaker {
 public:
  BackdropMaker(const Shot& shot, std::span<const Shot> earlier, const ImageSettings& image,
                size_t max_texels, DepthMaps& depth_maps)
      : shot_(shot),
        earlier_(earlier),
        image_(image),
        depth_maps_(depth_maps),
        region_(backdrop_region(shot)) {
    // It has one sample a texel, so it is drawn larger than the picture where there is room.
    const double scale =
        std::min(2.0, std::sqrt(static_cast<double>(max_texels) / region_.width / region_.height));
    size_ = glm::max(glm::ivec2(DVec2(region_.width, region_.height) * scale), 1);
    view_ = resampled(shot.view, region_, size_.x, size_.y);
  }

  Backdrop make() {
    const Raster<float> nearest_glass = glass_depth(nullptr);
    const Raster<float> next_glass = glass_depth(&nearest_glass);
    const bool has_second_layer =
        std::ranges::any_of(next_glass.pixels, [](float depth) { return depth >= 0; });
    Backdrop without_glass = backdrop_behind(nearest_glass, nullptr);
    if (!has_second_layer) return without_glass;
    return backdrop_behind(nearest_glass, &without_glass);
  }

 private:
  Rect placed(const Rect& rect) const {
    return resampled({.viewport = rect}, region_, size_.x, size_.y).viewport;
  }

  // Scissors and widths are in the picture's pixels, so they are scaled to the backdrop's.
  const State* scaled_state(const State& state) {
    const auto [found, is_new] = states_.try_emplace(&state, state);
    if (!is_new) return &found->second;
    const float scale = static_cast<float>(size_.y) / static_cast<float>(region_.height);
    if (state.scissor) found->second.scissor = placed(*state.scissor);
    if (state.point_units == PointUnits::pixels) found->second.point_size *= scale;
    found->second.line_width *= scale;
    found->second.dither_bits = 0;
    return &found->second;
  }

  template <class Keep>
  void add_shot(Plan& plan, const Shot& source, const Raster<float>* peeled, const Keep& keep) {
    Shot shot{.view = resampled(source.view, region_, size_.x, size_.y),
              .clear = source.clear,
              .background = source.background,
              .lighting = source.lighting};
    shot.area = intersection(shot.view.viewport, {0, 0, size_.x, size_.y});
    if (shot.area.empty()) return;
    const Vec2 pixel = Vec2(region_.width, region_.height) / Vec2(size_);
    shot.lighting.pixel_size = pixel;
    shot.lighting.window_origin = Vec2(region_.x, region_.y);
    if (shot.background) {
      shot.background->sky_from_pixel *=
          Mat3(Vec3(pixel.x, 0, 0), Vec3(0, pixel.y, 0), Vec3(shot.lighting.window_origin, 1));
      shot.background->pixel_radians *= pixel.y;
    }
    Items& items = *arena_.add(Items());
    for (const Draw& draw : source.draws) {
      if (!keep(draw)) continue;
      items.push_back(*draw.item);
      items.back().state = scaled_state(*draw.state);
      items.back().as_opaque = plan.depth_only();  // blended glass writes no depth of its own
    }
    std::vector<const Item*> seen;
    seen.reserve(items.size());
    for (const Item& item : items) seen.push_back(&item);
    shot.draws = make_draws(seen, shot.view, plan.image, {}, depth_maps_.surfaces());
    for (Draw& draw : shot.draws) {
      draw.depth.peeled = peeled;
      draw.depth.identity = draw.depth.identity && peeled == nullptr;  // only the general scanner peels
    }
    arrange_draws(shot);
    plan.shots.push_back(std::move(shot));
  }

  // The depth of the nearest glass behind `peeled`. It is -1 where there is no glass, so that depth peeling
  // keeps everything there.
  Raster<float> glass_depth(const Raster<float>* peeled) {
    Plan plan = offscreen_plan(size_.x, size_.y, Product::depth);
    add_shot(plan, shot_, peeled, is_glass_draw);
    for (Shot& shot : plan.shots) {
      shot.background.reset();
      shot.clear = {};
    }
    Raster<float> depth = draw_offscreen(plan, depth_maps_.kernels()).depth;
    for (float& value : depth.pixels) value = value < 1 ? value : -1;
    return depth;
  }

  // Glass is drawn only when there is a backdrop for it.
  Backdrop backdrop_behind(const Raster<float>& glass, const Backdrop* farther) {
    Plan plan = offscreen_plan(size_.x, size_.y, Product::radiance);
    plan.image.background = image_.background;
    plan.image.color_space = image_.color_space;
    for (const Shot& shot : earlier_)
      add_shot(plan, shot, nullptr, [](const Draw& /*draw*/) { return true; });
    add_shot(plan, shot_, &glass,
             [&](const Draw& draw) { return farther != nullptr || !is_glass_draw(draw); });
    plan.shots.back().lighting.backdrop = farther;
    Frame frame = draw_offscreen(plan, depth_maps_.kernels());

    Backdrop backdrop;
    backdrop.radiance.add_level(size_.x, size_.y);
    std::ranges::copy(frame.floats.pixels, backdrop.radiance.texels.begin());
    frame.floats = {};
    backdrop.radiance.add_reduced_levels();
    backdrop.gap = gaps(glass, frame.depth);
    backdrop.place_from_view =
        Mat4(translation({0, 1, 0}) * scaling({1.0 / size_.x, -1.0 / size_.y, 1}) * view_.window_from_view);
    backdrop.texels_per_radian =
        static_cast<float>(std::abs(view_.pixels_per_unit()) * (view_.parallel ? distance() : 1));
    return backdrop;
  }

  double distance() const { return std::max(std::abs(view_.target_distance) / view_.unit, 1e-6); }

  // A ray that is bent by an angle, and then travels g, seems from a distance d to be bent by g / (g + d) of
  // it.
  Pyramid gaps(const Raster<float>& glass, const Raster<float>& behind) const {
    constexpr int side = 32;
    const Mat4 view_from_window(glm::inverse(view_.window_from_view));
    const auto view_z = [&](float depth) {
      const Vec4 point = view_from_window * Vec4(0, 0, depth, 1);
      return point.z / point.w;
    };
    Pyramid pyramid;
    pyramid.add_level(side, side);
    std::ranges::fill(pyramid.texels, Vec4(0));
    const glm::ivec2 step = size_ / 256 + 1;
    for (int y = 0; y < size_.y; y += step.y) {
      for (int x = 0; x < size_.x; x += step.x) {
        if (glass.at(x, y) < 0) continue;
        const float gap = std::abs(view_z(glass.at(x, y)) - view_z(behind.at(x, y)));
        const float share =
            behind.at(x, y) < 1 && gap < 1e30F ? gap / (gap + static_cast<float>(distance())) : 1;
        pyramid.row(0, y * side / size_.y)[x * side / size_.x] += Vec4(share, 1, 0, 0);
      }
    }
    pyramid.add_reduced_levels();
    return pyramid;
  }

  const Shot& shot_;
  std::span<const Shot> earlier_;
  const ImageSettings& image_;
  DepthMaps& depth_maps_;
  Rect region_;
  glm::ivec2 size_{1};
  View view_;
  Arena arena_;
  std::map<const State*, State> states_;
};

}  // namespace

Backdrop make_backdrop(const Shot& shot, std::span<const Shot> earlier, const ImageSettings& image,
                       size_t max_texels, DepthMaps& depth_maps) {
  return BackdropMaker(shot, earlier, image, max_texels, depth_maps).make();
}

}  // namespace rastr
