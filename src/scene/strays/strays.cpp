#include "scene/strays/strays.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "mesh/vertices.h"
#include "platform/number_text.h"
#include "platform/strings.h"
#include "scene/census.h"
#include "scene/strays/far_primitives.h"

namespace rastr {
namespace {

enum class PieceVisibility { visible, collapsed, clear };

struct StrayCounts {
  Census far;
  uint64_t collapsed_parts = 0;
  uint64_t clear_parts = 0;
};

// Animators hide a part by scaling it to zero, or to almost zero.
void mark_collapsed(const Model& model, std::vector<PieceVisibility>& marks) {
  double largest_scale = 0;
  for (const Piece& piece : model.pieces)
    largest_scale = std::max(largest_scale, frobenius_norm(piece.model_from_mesh));
  std::optional<double> largest_size;
  const auto is_tiny = [&](const Piece& piece) {
    if (!largest_size) {
      largest_size = 0;
      for (const Piece& other : model.pieces)
        largest_size = std::max(*largest_size, diagonal(other.placed_bounds()));
    }
    return diagonal(piece.placed_bounds()) <= 1e-4 * *largest_size;
  };
  for (size_t i = 0; i < marks.size(); ++i) {
    const Piece& piece = model.pieces[i];
    const double scale = frobenius_norm(piece.model_from_mesh);
    const DMat3 m(piece.model_from_mesh);
    const DMat3 cofactors(glm::cross(m[1], m[2]), glm::cross(m[2], m[0]), glm::cross(m[0], m[1]));
    const bool has_no_area =
        piece.mesh->primitive == Primitive::triangles && frobenius_norm(cofactors) <= 1e-12 * scale * scale;
    if (has_no_area || (scale <= 1e-4 * largest_scale && is_tiny(piece)))
      marks[i] = PieceVisibility::collapsed;
  }
}

template <class Value>
Value interpolate(const Buffer<Value>& values, ModelPrimitive face, Vec3 barycentrics) {
  return values[face.vertex(0)] * barycentrics.x + values[face.vertex(1)] * barycentrics.y +
         values[face.vertex(2)] * barycentrics.z;
}

// The nearest texel, or white where there is none to look up.
Color texel_at(const TexturePtr& texture, ModelPrimitive face, Vec3 barycentrics) {
  if (!texture || texture->frames.empty() || texture->mapping != Mapping::uv) return Color(1);
  const Buffer<Vec2>& uvs = texture->uv_set == 1 ? face.piece->mesh->second_uvs : face.piece->mesh->uvs;
  if (uvs.empty()) return Color(1);
  const DVec4 uv =
      texture->transform * DVec4(interpolate(uvs, face, barycentrics) * face.piece->material->uv_scale, 0, 1);
  if (!std::isfinite(uv.x + uv.y)) return Color(1);
  const auto wrapped = [](double t, Wrap wrap, int size) {
    if (wrap == Wrap::repeat) t -= std::floor(t);
    if (wrap == Wrap::mirror) t = std::abs(t - 2 * std::round(t / 2));
    return static_cast<int>(std::clamp(t * size, 0.0, size - 1.0));
  };
  if (!texture->frames[0]->decode()) return Color(1);
  const Image& image = texture->frames[0]->slices()[0];
  const Rgba8 texel = image.at(wrapped(uv.x, texture->wrap_u, image.width),
                               image.height - 1 - wrapped(uv.y, texture->wrap_v, image.height));
  return Color(texel.r, texel.g, texel.b, texel.a) / 255.0F;
}

Color surface_color(ModelPrimitive face, Vec3 barycentrics) {
  const Material& material = *face.piece->material;
  Color color = material.color * texel_at(material.texture, face, barycentrics);
  const Buffer<Color>& colors = face.piece->mesh->colors;
  if (material.vertex_colors && !colors.empty()) color *= interpolate(colors, face, barycentrics);
  if (material.opacity_map)
    color.a *=
        texel_at(material.opacity_map, face, barycentrics)[static_cast<int>(material.opacity_map->channel)];
  return color;
}

struct Tint {
  DVec4 mean{0};  // by area
  double max_alpha = 0;
};

// Of the piece's surface outside `spared`, where a baked shadow may be as dark as it likes.
Tint tint_outside(const Piece& piece, const Bounds& spared) {
  const size_t faces = piece.mesh->primitive_count();
  const int steps = faces <= 16 ? 32 : 4;
  Tint tint;
  double total = 0;
  for (size_t index = 0; index < faces; index += faces / 256 + 1) {
    const ModelPrimitive face{&piece, index};
    const auto [a, b, c] = face.triangle();
    const double area = glm::length(face.area_normal());
    for (int i = 0; i < steps; ++i) {
      for (int j = 0; i + j < steps; ++j) {
        const DVec3 at = (DVec3(i, j, steps - 1 - i - j) + 1.0 / 3) / static_cast<double>(steps);
        if (spared.contains(a * at.x + b * at.y + c * at.z)) continue;
        const DVec4 color = surface_color(face, at);
        tint.mean += color * area;
        tint.max_alpha = std::max(tint.max_alpha, color.a);
        total += area;
      }
    }
  }
  return total > 0 ? Tint{tint.mean / total, tint.max_alpha} : Tint{DVec4(1), 1};
}

bool is_blended(const Piece& piece) {
  return piece.material && piece.material->alpha_mode == AlphaMode::blend &&
         piece.mesh->primitive == Primitive::triangles;
}

bool is_wholly_clear(const Piece& piece) {
  return is_blended(piece) && piece.material->color.a <= 0.02F;
}

// The axis across a blended piece that is flat.
std::optional<int> blended_plane_axis(const Piece& piece) {
  if (!is_blended(piece)) return std::nullopt;
  const DVec3 size = piece.placed_bounds().size();
  for (int axis = 0; axis < 3; ++axis) {
    if (size[axis] < 0.02 * std::min(size[(axis + 1) % 3], size[(axis + 2) % 3])) return axis;
  }
  return std::nullopt;
}

// A shadow lies under the rest, or is black and lies to one side. A pane of glass does neither.
bool is_shadow_plane(const Piece& piece, int axis, const Bounds& rest, Axis up) {
  const Bounds box = piece.placed_bounds();
  if (diagonal(box) < 1.5 * diagonal(rest)) return false;
  const double slack = 0.1 * diagonal(rest);
  const bool below = box.center()[axis] <= rest.min[axis] + slack;
  if (!below && box.center()[axis] < rest.max[axis] - slack) return false;
  const Tint tint = tint_outside(piece, grown(rest, 0.4 * diagonal(rest)));
  const bool black = std::max({tint.mean.r, tint.mean.g, tint.mean.b}) < 0.1;
  return tint.mean.a <= 0.26 && tint.max_alpha <= 0.6 && (black || (below && axis == static_cast<int>(up)));
}

void mark_clear(const Model& model, std::vector<PieceVisibility>& marks) {
  if (std::ranges::none_of(model.pieces, is_blended)) return;
  Bounds rest;
  for (size_t i = 0; i < marks.size(); ++i) {
    const Piece& piece = model.pieces[i];
    if (marks[i] == PieceVisibility::visible && !is_wholly_clear(piece) && !blended_plane_axis(piece))
      rest.add(piece.placed_bounds());
  }
  for (size_t i = 0; i < marks.size() && !rest.empty(); ++i) {
    const Piece& piece = model.pieces[i];
    if (marks[i] != PieceVisibility::visible) continue;
    const std::optional<int> axis = blended_plane_axis(piece);
    if (is_wholly_clear(piece) || (axis && is_shadow_plane(piece, *axis, rest, model.up)))
      marks[i] = PieceVisibility::clear;
  }
}

ModelPtr with_pieces(const Model& model, std::vector<Piece> pieces) {
  auto trimmed = std::make_shared<Model>(model);
  trimmed->pieces = std::move(pieces);
  return trimmed;
}

ModelPtr without_invisible_pieces(const ModelPtr& model, StrayCounts& counts) {
  constexpr double min_gain = 1.25;
  if (model->pieces.size() < 2) return model;
  std::vector<PieceVisibility> marks(model->pieces.size(), PieceVisibility::visible);
  mark_collapsed(*model, marks);
  mark_clear(*model, marks);
  if (std::ranges::count(marks, PieceVisibility::visible) == std::ssize(marks)) return model;

  std::vector<Piece> visible;
  for (size_t i = 0; i < marks.size(); ++i) {
    if (marks[i] == PieceVisibility::visible) visible.push_back(model->pieces[i]);
  }
  if (visible.empty()) return model;
  ModelPtr trimmed = with_pieces(*model, std::move(visible));
  if (!(diagonal(exact_bounds(*model)) > min_gain * diagonal(exact_bounds(*trimmed)))) return model;
  counts.collapsed_parts += std::ranges::count(marks, PieceVisibility::collapsed);
  counts.clear_parts += std::ranges::count(marks, PieceVisibility::clear);
  return trimmed;
}

// `dropped` is in rising order.
Mesh without_primitives(const Mesh& whole, std::span<const ModelPrimitive> dropped) {
  Mesh mesh = whole;
  const size_t corners = mesh.corners();
  size_t kept = 0;
  for (size_t index = 0; index < whole.primitive_count(); ++index) {
    if (!dropped.empty() && dropped.front().index == index) {
      dropped = dropped.subspan(1);
      continue;
    }
    std::copy_n(&whole.indices[index * corners], corners, &mesh.indices[kept * corners]);
    if (!mesh.edge_flags.empty()) mesh.edge_flags[kept] = whole.edge_flags[index];
    ++kept;
  }
  mesh.indices.resize(kept * corners);
  if (!mesh.edge_flags.empty()) mesh.edge_flags.resize(kept);
  drop_unused_vertices(mesh);
  mesh.bounds = vertex_bounds(mesh);
  return mesh;
}

ModelPtr without_far_primitives(const ModelPtr& model, StrayCounts& counts) {
  const std::vector<ModelPrimitive> far = find_far_primitives(*model);
  if (far.empty()) return model;
  std::vector<Piece> pieces;
  auto next = far.begin();
  for (const Piece& piece : model->pieces) {
    const auto end =
        std::find_if(next, far.end(), [&](ModelPrimitive other) { return other.piece != &piece; });
    const std::span<const ModelPrimitive> dropped(next, end);
    next = end;
    counts.far.add(piece.mesh->primitive, dropped.size());
    if (dropped.size() == piece.mesh->primitive_count()) continue;
    pieces.push_back(piece);
    if (dropped.empty()) continue;
    pieces.back().mesh = std::make_shared<const Mesh>(without_primitives(*piece.mesh, dropped));
    if (!piece.spans) continue;
    std::vector<PartSpan> spans = *piece.spans;
    for (PartSpan& span : spans)
      span.end -= std::ranges::lower_bound(dropped, span.end, {}, &ModelPrimitive::index) - dropped.begin();
    pieces.back().spans = std::make_shared<const std::vector<PartSpan>>(std::move(spans));
  }
  return with_pieces(*model, std::move(pieces));
}

std::string describe_strays(const StrayCounts& counts) {
  std::vector<std::string> items;
  const auto add = [&](uint64_t count, std::string_view noun) {
    if (count > 0) items.push_back(counted(count, noun));
  };
  add(counts.far.points, "far point");
  add(counts.far.lines, "far line");
  add(counts.far.triangles, "far triangle");
  add(counts.collapsed_parts, "collapsed part");
  add(counts.clear_parts, "nearly clear part");
  return join(items, " and ");
}

}  // namespace

TrimmedModel without_strays(const ModelPtr& model) {
  StrayCounts counts;
  const ModelPtr visible = without_invisible_pieces(model, counts);
  ModelPtr near = without_far_primitives(visible, counts);
  // Beside a far sliver, a shadow plane seemed small.
  if (near != visible) near = without_invisible_pieces(near, counts);
  return {near, describe_strays(counts)};
}

}  // namespace rastr
