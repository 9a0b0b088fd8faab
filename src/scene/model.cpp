#include "scene/model.h"

#include <cmath>
#include <map>
#include <utility>

#include "mesh/vertices.h"

namespace rastr {

std::string Part::path() const {
  const std::string above = group ? group->path() : "";
  return above.empty() || name.empty() ? above + name : above + "/" + name;
}

const std::string& Piece::name() const {
  static const std::string none;
  return part ? part->name : none;
}

void require_finite(const DMat4& transform) {
  for (int i = 0; i < 16; ++i) {
    if (!std::isfinite(transform[i / 4][i % 4])) throw Error("a transform is not finite");
  }
}

Model split_by_part(Model model) {
  const std::vector<Piece> joined = std::exchange(model.pieces, {});
  std::map<uint32_t, Piece> split;  // by PartSpan::order
  for (auto piece = joined.begin(); piece != joined.end(); ++piece) {
    if (!piece->spans) {
      model.pieces.push_back(*piece);
      continue;
    }
    std::map<uint32_t, uint32_t> tag_of_order;
    Buffer<uint32_t> tags;
    for (const PartSpan& span : *piece->spans)
      tags.resize(span.end, tag_of_order.try_emplace(span.order, tag_of_order.size()).first->second);
    std::vector<Mesh> meshes = split_mesh(*piece->mesh, tags, tag_of_order.size());
    for (const PartSpan& span : *piece->spans) {
      Mesh& mesh = meshes[tag_of_order.at(span.order)];
      if (split.contains(span.order) || mesh.indices.empty()) continue;
      split[span.order] = {std::make_shared<const Mesh>(std::move(mesh)), piece->material,
                           piece->model_from_mesh, span.part};
    }
    // The pieces of one file and one kind of primitive go out together, in that file's order.
    const auto next = piece + 1;
    if (next != joined.end() && next->part == piece->part && next->mesh->primitive == piece->mesh->primitive)
      continue;
    for (auto& [order, own] : std::exchange(split, {})) model.pieces.push_back(std::move(own));
  }
  return model;
}

}  // namespace rastr
