#pragma once

#include <cstdint>
#include <vector>

#include "scene/object.h"
#include "scene/pbr_layers.h"

namespace rastr {

// One mesh in the world with its material and state: the object tree made flat, before any camera sees it.
struct Item {
  const Mesh* mesh = nullptr;
  const Material* material = nullptr;
  const State* state = nullptr;
  DMat4 world_from_mesh{1};

  const Object* object = nullptr;  // null for scenery, such as the ground
  const Piece* piece = nullptr;    // null for a mesh that the plan made
  uint32_t object_id = 0;
  bool solid = true;   // it casts shadows and darkens corners; lines drawn over a model do not
  bool framed = true;  // a fitted camera keeps it in view
  // Above 0, it is drawn as what blocks the light: whole from this opacity up, and not at all below it.
  float cut_out = 0;
  bool as_opaque = false;                // drawn whole, whatever its alpha
  const Bounds* model_bounds = nullptr;  // for generated texture coordinates; set with `piece`

  // For each triangle, whether another lies back to back with it; its back is then culled. Null for none.
  const uint8_t* has_twin = nullptr;

  Bounds world_bounds() const { return mesh->bounds.transformed(world_from_mesh); }
  // An item in this one's place that only serves to draw it, such as its edges. It is neither solid nor
  // framed.
  Item overlay(const Mesh* its_mesh, const Material* its_material, const State* its_state) const {
    Item item{its_mesh, its_material, its_state, world_from_mesh, object, piece, object_id};
    item.solid = item.framed = false;
    item.model_bounds = model_bounds;
    return item;
  }
};

using Items = std::vector<Item>;

// Whether the state, and not the material, says how a fragment meets the buffer.
inline bool merges_by_state(const State& state) {
  return state.blend || state.logic_op;
}

inline Cull cull_of(const Item& item) {
  const State& state = *item.state;
  const Material& material = *item.material;
  // The surface of a volume has only an outside.
  const bool single_sided =
      material.single_sided || (is_transmissive(material) && material.layers->thickness.value > 0);
  return single_sided && state.cull == Cull::none && !state.cull_is_given ? Cull::back : state.cull;
}

// Drawn after the rest of its pass, and composited in the order of depth.
inline bool is_transparent(const Item& item) {
  return item.material->alpha_mode == AlphaMode::blend && !merges_by_state(*item.state) &&
         item.cut_out == 0 && !item.as_opaque;
}

}  // namespace rastr
