#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "render/data/item.h"
#include "render/plan/arena.h"
#include "scene/scene.h"

namespace rastr {

// Turns object trees into items, and an object's section and edge keys into the draws that they stand for.
class Flattener {
 public:
  explicit Flattener(Arena& arena) : arena_(arena) {}

  // The items of each pass, at that one of its instants if it has any. `shutter` runs from -0.5 to 0.5 over
  // the objects' motion.
  std::vector<Items> flatten(const Scene& scene, double shutter, size_t instant);

 private:
  struct ObjectItems {
    size_t pass, begin, end;
  };
  using Twins = std::vector<Buffer<uint8_t>>;  // as find_twins() gives them

  const Material* material_of(const Object& object, const Piece& piece);
  const Bounds* bounds_of(const Model& model);
  void mark_twins(std::vector<Items>& passes, const std::vector<ObjectItems>& objects);
  void add_lines(Items& items, size_t begin, size_t end, const EdgeLines& lines, bool every_edge);

  Arena& arena_;
  std::map<const Material*, const Material*> whitened_;
  std::map<const Model*, const Bounds*> model_bounds_;
  // By the model, and what an object can change of its look and its sides.
  std::map<std::tuple<const Model*, const Material*, const Material*, const State*>, Twins*> twins_;
  std::map<std::tuple<const Mesh*, double>, const Mesh*> line_meshes_;
};

}  // namespace rastr
