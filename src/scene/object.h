#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/model.h"
#include "scene/state.h"

namespace rastr {

// Cuts the object at a world-space plane, keeps its positive side, and closes the cut.
struct Section {
  DVec4 plane;
  Color color{0.85F, 0.25F, 0.2F, 1};
};

// How the parts of edges that something hides are drawn.
struct HiddenEdges {
  Color color;
  float width;
  double dash;  // in pixels; 0 is an unbroken line
};

// Lines drawn over an object's faces.
struct EdgeLines {
  Color color{0.1F, 0.1F, 0.12F, 1};
  float width = 1;
  double angle_degrees = 30;  // feature edges: faces meet at more than this
  bool silhouette = false;    // also the outlines of smooth surfaces, and of a section's cap
  bool clean = false;         // without the feature edges of a rough surface
  std::optional<HiddenEdges> hidden;
};

// How far an object moves in its parent's frame while the shutter is open: the turn first, then the offset.
// `transform` places it at the middle of that time.
struct Motion {
  DVec3 translate{0};
  DVec3 axis{0, 1, 0};
  double angle_degrees = 0;
  DVec3 pivot{0};
};

// Transforms and motion compose down the tree. Every other field already holds what the object inherits.
struct Object {
  std::string name;  // its `name` key, or its parent's, or else its JSON pointer
  ModelPtr model;
  MaterialPtr material;           // replaces the model's own
  MaterialPtr fallback_material;  // for the pieces that have none; vertex colours replace its colour
  DMat4 parent_from_object{1};
  std::optional<Motion> motion;
  std::shared_ptr<const State> state = std::make_shared<const State>();

  std::optional<Section> section;
  std::optional<EdgeLines> edges;
  std::optional<EdgeLines> wireframe;
  bool casts_shadow = true;
  bool framed = true;          // a fitted camera keeps it in view
  std::optional<size_t> cell;  // in Scene::cells

  std::vector<Object> children;

  // Null when nothing gives the piece one.
  const Material* material_for(const Piece& piece) const {
    return (material ? material : piece.material ? piece.material : fallback_material).get();
  }
};

}  // namespace rastr
