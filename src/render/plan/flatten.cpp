#include "render/plan/flatten.h"

#include <algorithm>

#include "mesh/edges.h"
#include "platform/parallel.h"
#include "render/plan/outlines.h"
#include "render/plan/section.h"
#include "render/plan/twins.h"
#include "scene/walk.h"

namespace rastr {
namespace {

// Pushes faces back, so that lines of `width` pixels on them win the depth test all across.
State behind_lines(State state, float width) {
  if (state.depth.offset == Vec2(0)) state.depth.offset = {0.5F * width + 0.5F, 16};
  return state;
}

}  // namespace

const Material* Flattener::material_of(const Object& object, const Piece& piece) {
  if (object.material || piece.material) return object.material_for(piece);
  const Material* fallback = object.fallback_material.get();
  if (fallback != nullptr && (piece.mesh->colors.empty() || !fallback->vertex_colors)) return fallback;

  const Material*& white = whitened_[fallback];
  if (white == nullptr) {
    Material material = fallback != nullptr ? *fallback : Material{};
    material.color = Color(1, 1, 1, material.color.a);
    white = arena_.add(std::move(material));
  }
  return white;
}

const Bounds* Flattener::bounds_of(const Model& model) {
  const Bounds*& kept = model_bounds_[&model];
  if (kept == nullptr) {
    Bounds bounds;
    for (const Piece& piece : model.pieces) bounds.add(piece.placed_bounds());
    kept = arena_.add(bounds);
  }
  return kept;
}

// Much of one search is serial, so the objects are searched concurrently.
void Flattener::mark_twins(std::vector<Items>& passes, const std::vector<ObjectItems>& objects) {
  const auto items_of = [&](const ObjectItems& range) {
    return std::span(passes[range.pass]).subspan(range.begin, range.end - range.begin);
  };
  std::vector<Twins*> twins;  // of each object
  std::vector<size_t> first_of_their_kind;
  twins.reserve(objects.size());
  for (const ObjectItems& range : objects) {
    const Object& object = *items_of(range)[0].object;
    Twins*& known = twins_[{object.model.get(), object.material.get(), object.fallback_material.get(),
                            object.state.get()}];
    if (known == nullptr) {
      known = arena_.add(Twins());
      first_of_their_kind.push_back(twins.size());
    }
    twins.push_back(known);
  }
  parallel_for(first_of_their_kind.size(), [&](size_t index, int /*worker*/) {
    const size_t object = first_of_their_kind[index];
    *twins[object] = find_twins(items_of(objects[object]));
  });
  for (size_t object = 0; object < objects.size(); ++object) {
    const std::span<Item> items = items_of(objects[object]);
    const Twins& flags = *twins[object];
    for (size_t i = 0; i < items.size(); ++i)
      items[i].has_twin = flags[i].empty() ? nullptr : flags[i].data();
  }
}

void Flattener::add_lines(Items& items, size_t begin, size_t end, const EdgeLines& lines, bool every_edge) {
  State state = *items[begin].state;
  state.line_width = lines.width;
  state.depth.offset = Vec2(0);
  const Material* material = arena_.add(line_material(lines.color));
  const State* line_state = arena_.add(std::move(state));

  for (size_t i = begin; i < end; ++i) {
    const Item& item = items[i];
    if (item.mesh->primitive != Primitive::triangles) continue;
    const Mesh*& mesh = line_meshes_[{item.mesh, every_edge ? -1 : lines.angle_degrees}];
    if (mesh == nullptr) {
      mesh = arena_.add(every_edge ? wire_edges(*item.mesh) : feature_edges(*item.mesh, lines.angle_degrees));
    }
    if (!mesh->indices.empty()) items.push_back(item.overlay(mesh, material, line_state));
  }
}

std::vector<Items> Flattener::flatten(const Scene& scene, double shutter, size_t instant) {
  std::vector<Items> passes;
  std::vector<ObjectItems> from_files;
  uint32_t object_id = 0;
  const auto add_object = [&](const Object& object, const DMat4& world_from_object) {
    Items& items = passes.back();
    const State* state = object.state.get();
    if (object.section) state = arena_.add(cut_open(*state, *object.section));
    float line_width =
        std::max(object.edges ? object.edges->width : 0, object.wireframe ? object.wireframe->width : 0);
    // Beside its silhouette, a round surface has risen by twice its slope times the distance.
    if (object.edges && object.edges->silhouette) line_width = 2 * line_width + 1;
    if (line_width > 0) state = arena_.add(behind_lines(*state, line_width));

    const size_t begin = items.size();
    ++object_id;
    for (const Piece& piece : object.model->pieces) {
      if (piece.mesh->indices.empty()) continue;
      items.push_back({piece.mesh.get(), material_of(object, piece), state,
                       world_from_object * piece.model_from_mesh, &object, &piece, object_id});
      items.back().framed = object.framed;
      items.back().model_bounds = bounds_of(*object.model);
    }
    const size_t end = items.size();
    if (begin == end) return;
    // A scene's own meshes are drawn as OpenGL would, twins and all.
    if (!object.model->format.empty()) from_files.push_back({passes.size() - 1, begin, end});
    if (object.section) add_section_cap(items, begin, arena_);
    if (object.wireframe) add_lines(items, begin, end, *object.wireframe, true);
    if (object.edges && !needs_outliner(*object.edges)) add_lines(items, begin, end, *object.edges, false);
  };
  for (const Pass& pass : scene.passes) {
    passes.emplace_back();
    walk_objects(pass.at_instant(instant).objects, add_object, shutter);
  }
  mark_twins(passes, from_files);
  return passes;
}

}  // namespace rastr
