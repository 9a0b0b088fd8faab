#include "render/plan/draws.h"

#include <algorithm>
#include <cmath>

#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr size_t few_primitives = 256;

DepthMapping depth_mapping(const DepthState& state, const View& view, const ImageSettings& image) {
  double scale = state.range.y - state.range.x;
  double bias = state.range.x;
  const bool w_buffer = image.depth_buffer == DepthBuffer::w && !view.parallel;
  if (w_buffer) {
    // Distances can't be spread evenly out to an endless far plane.
    const double span = std::min(view.far, view.near * 1e7) - view.near;
    bias -= scale * view.near / span;
    scale *= view.unit / span;
  }
  const bool identity =
      !w_buffer && image.depth_bits == 0 && state.range == DVec2(0, 1) && state.offset == Vec2(0);
  return {identity, w_buffer, static_cast<float>(scale), static_cast<float>(bias),
          static_cast<float>((1 << image.depth_bits) - 1)};
}

bool is_uniform(const Mat3& matrix) {
  const Mat3 squares = glm::transpose(matrix) * matrix;
  const Mat3 off = squares - Mat3(squares[0][0]);
  return glm::length(off[0]) + glm::length(off[1]) + glm::length(off[2]) < 1e-4F * squares[0][0];
}

void choose_outline(Draw& draw, bool multisampled) {
  const State& state = *draw.state;
  draw.drawn_as = draw.mesh->primitive;
  if (draw.drawn_as == Primitive::triangles && state.polygon_mode != PolygonMode::fill) {
    draw.drawn_as = state.polygon_mode == PolygonMode::line ? Primitive::lines : Primitive::points;
  }
  // With multisampling, OpenGL rasterises a point's or line's exact shape, and the samples smooth its edge.
  if (draw.drawn_as == Primitive::points) {
    draw.smooth = state.point_smooth && !multisampled;
    draw.outline = state.point_smooth && multisampled ? Outline::disc : Outline::square;
  } else if (draw.drawn_as == Primitive::lines) {
    draw.smooth = state.line_smooth && !multisampled;
    draw.outline = draw.smooth || multisampled ? Outline::triangle : Outline::stepped_line;
  }
}

void choose_path(Draw& draw) {
  const State& state = *draw.state;
  const bool transparent = is_transparent(*draw.item);
  draw.own_alpha = transparent || merges_by_state(state);
  const Material& material = *draw.item->material;
  draw.discards =
      material.alpha_mode == AlphaMode::mask || state.alpha_test || draw.smooth ||
      (draw.item->cut_out > 0 && (material.alpha_mode == AlphaMode::blend || is_transmissive(material)));
  draw.writes_depth = state.depth.test && state.depth.write && !transparent;
  draw.deferred = !draw.own_alpha && !draw.discards && draw.writes_depth &&
                  state.depth.func == Comparison::less && !state.stencil && state.dither_bits == 0 &&
                  state.color_mask == State{}.color_mask && state.targets.empty();
}

std::vector<TargetState> target_states(const Draw& draw, const std::vector<ColorTarget>& targets,
                                       ColorSpace space) {
  const State& state = *draw.state;
  std::vector<TargetState> states(1 + targets.size(), {state.blend, state.color_mask});
  for (size_t i = 0; i < states.size(); ++i) {
    const auto own = i == 0 ? state.targets.end() : state.targets.find(targets[i - 1].name);
    if (own != state.targets.end()) states[i] = own->second;
    std::optional<BlendState>& blend = states[i].blend;
    if (blend) blend->color = working_color(blend->color, space);
    if (!blend && (is_transparent(*draw.item) || draw.smooth)) blend = blend_over;
  }
  return states;
}

void fit_to_view(Draw& draw, const View& view, const ImageSettings& image,
                 const std::vector<ColorTarget>& targets) {
  const Item& item = *draw.item;
  const State& state = *item.state;
  const DMat4 view_from_mesh = view.view_from_world * item.world_from_mesh;
  draw.view_from_mesh = Mat4(view_from_mesh);
  draw.window_from_mesh = Mat4(view.window_from_view * view_from_mesh);
  draw.view_from_normal = Mat3(normal_matrix(DMat3(view_from_mesh)));
  draw.transforms_corners =
      item.mesh->primitive_count() < few_primitives || !is_uniform(draw.view_from_normal);
  for (const DVec4& plane : state.clip_planes) draw.clip_planes.emplace_back(plane * item.world_from_mesh);
  draw.scissor = intersection(view.viewport, image.area());
  if (state.scissor) draw.scissor = intersection(draw.scissor, *state.scissor);
  const DVec3 size =
      item.mesh->bounds.size() *
      DVec3(glm::length(view_from_mesh[0]), glm::length(view_from_mesh[1]), glm::length(view_from_mesh[2]));
  draw.is_slab = item.mesh->primitive_count() < few_primitives &&
                 std::min({size.x, size.y, size.z}) < 0.1 * std::max({size.x, size.y, size.z});
  draw.cull = cull_of(item);
  draw.clockwise = (glm::determinant(DMat3(item.world_from_mesh)) < 0) != (state.front_face == FrontFace::cw);
  if (state.point_units == PointUnits::world) {
    draw.pixels_per_size = static_cast<float>(std::abs(view.pixels_per_unit()) / view.unit);
  }
  draw.depth = depth_mapping(state.depth, view, image);
  choose_outline(draw, image.antialias.samples > 1);
  choose_path(draw);
  if (!draw.deferred) draw.targets = target_states(draw, targets, image.color_space);
  if (state.fog) draw.fog_color = Vec3(working_color(state.fog->color, image.color_space));
}

}  // namespace

bool is_outside_view(const Item& item, const View& view) {
  // A point whose centre is outside is dropped whole, but a line's width can reach in.
  const bool has_lines =
      item.mesh->primitive == Primitive::lines || item.state->polygon_mode == PolygonMode::line;
  return item.mesh->w.empty() &&
         footprint_of(item.mesh->bounds, view.window_from_world() * item.world_from_mesh, view.viewport,
                      has_lines ? item.state->line_width : 0)
             .outside;
}

std::vector<Draw> make_draws(std::span<const Item* const> items, const View& view, const ImageSettings& image,
                             const std::vector<ColorTarget>& targets, Surfaces& surfaces) {
  std::vector<Draw> draws;
  draws.reserve(items.size());
  for (const Item* item : items) {
    Draw& draw = draws.emplace_back();
    draw.item = item;
    draw.mesh = item->mesh;
    draw.state = item->state;
    draw.surface = surfaces.of(*item);
    draw.decodes_colors = surfaces.decodes_after_mixing(*item->mesh);
    draw.colors = surfaces.vertex_colors(*item);
  }
  parallel_ranges(draws.size(), item_grain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) fit_to_view(draws[i], view, image, targets);
  });
  return draws;
}

}  // namespace rastr
