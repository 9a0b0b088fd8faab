#include "render/plan/section.h"

#include <cmath>

#include "mesh/shapes.h"

namespace rastr {
namespace {

constexpr uint8_t inside_bit = 0x80;

StencilState on_inside_bit(Comparison func, StencilOp op) {
  const StencilFace face{func, 0, inside_bit, inside_bit, StencilOp::keep, op, op};
  return {face, face};
}

// Places the plane shape on the cut, facing the side that was removed, and large enough to cover `bounds`.
DMat4 world_from_cap(DVec4 plane, const Bounds& bounds) {
  plane /= glm::length(DVec3(plane));
  const DVec3 outward = -DVec3(plane);
  const DVec3 along =
      glm::normalize(glm::cross(outward, std::abs(outward.x) < 0.7 ? DVec3(1, 0, 0) : DVec3(0, 1, 0)));
  const double size = glm::length(bounds.size());
  const DVec3 center = bounds.center() + outward * glm::dot(plane, DVec4(bounds.center(), 1));
  return {DVec4(along * size, 0), DVec4(outward * size, 0), DVec4(glm::cross(along, outward) * size, 0),
          DVec4(center, 1)};
}

}  // namespace

State cut_open(State state, const Section& section) {
  state.clip_planes.push_back(section.plane);
  return state;
}

// A ray that meets the cut inside the solid crosses what is left of the surface an odd number of times.
void add_section_cap(Items& items, size_t begin, Arena& arena) {
  const size_t end = items.size();
  const Object& object = *items[begin].object;

  const Material* plain = arena.add(Material{});
  const auto mark_surface = [&](StencilOp op) {
    State state;
    state.clip_planes = {object.section->plane};
    state.depth.test = false;
    state.color_mask = {};
    state.stencil = on_inside_bit(Comparison::always, op);
    const State* marking = arena.add(std::move(state));
    for (size_t i = begin; i < end; ++i) {
      const Mesh* mesh = items[i].mesh;
      if (mesh->primitive == Primitive::triangles) items.push_back(items[i].overlay(mesh, plain, marking));
    }
  };

  Bounds bounds;
  for (size_t i = begin; i < end; ++i) bounds.add(items[i].world_bounds());
  if (bounds.empty()) return;
  Material material;
  material.color = object.section->color;
  State state = *object.state;
  if (object.edges && object.edges->silhouette) state.depth.offset = items[begin].state->depth.offset;
  state.cull = Cull::none;
  state.front_face = FrontFace::ccw;
  state.polygon_mode = PolygonMode::fill;
  state.stencil = on_inside_bit(Comparison::notequal, StencilOp::keep);

  mark_surface(StencilOp::invert);
  items.push_back({arena.add(make_shape(Shape::plane)), arena.add(std::move(material)),
                   arena.add(std::move(state)), world_from_cap(object.section->plane, bounds), &object,
                   nullptr, items[begin].object_id, false, false});
  mark_surface(StencilOp::zero);
}

}  // namespace rastr
