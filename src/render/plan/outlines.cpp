#include "render/plan/outlines.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "mesh/edges.h"

namespace rastr {
namespace {

// Narrower lines show no notch where they meet.
constexpr float min_joined_width = 1.75F;
constexpr double dash_share = 0.64;  // of a dash and its gap

Mesh mesh_of(const std::vector<LineSegment>& segments, Primitive primitive) {
  Mesh mesh;
  mesh.primitive = primitive;
  for (const LineSegment& segment : segments)
    mesh.positions.insert(mesh.positions.end(), segment.begin(), segment.end());
  mesh.indices.resize(mesh.positions.size());
  std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
  for (const Vec3 position : mesh.positions) mesh.bounds.add(DVec3(position));
  return mesh;
}

std::vector<LineSegment> segments_of(const Mesh& mesh, const EdgeList& edges) {
  std::vector<LineSegment> segments;
  for (size_t i = 0; i < edges.size(); i += 2)
    segments.push_back({mesh.positions[edges[i]], mesh.positions[edges[i + 1]]});
  return segments;
}

// The part of a segment that lies in the viewport, as shares of its length (Liang and Barsky, 1984).
DVec2 part_in_view(DVec4 from, DVec4 to, const Rect& viewport) {
  DVec2 part(0, 1);
  for (const DVec4 side :
       {DVec4(1, 0, 0, 1 - viewport.x), DVec4(-1, 0, 0, viewport.x_end() + 1), DVec4(0, 1, 0, 1 - viewport.y),
        DVec4(0, -1, 0, viewport.y_end() + 1), DVec4(0, 0, 1, 0)}) {
    const double first = glm::dot(side, from);
    const double second = glm::dot(side, to);
    if (!(first >= 0 || second >= 0)) return {1, 0};
    if (first < 0) part.x = std::max(part.x, first / (first - second));
    if (second < 0) part.y = std::min(part.y, first / (first - second));
  }
  return part;
}

// The pattern depends on the pixel's column, or its row on a steep line. So it continues from one short edge
// to the next, and edges that lie behind each other do not fill each other's gaps.
void add_dashes(const LineSegment& segment, const DMat4& window_from_mesh, const Rect& viewport,
                double period, std::vector<LineSegment>& dashes) {
  const DVec3 start(segment[0]);
  const DVec3 step = DVec3(segment[1]) - start;
  const auto window_at = [&](double share) { return window_from_mesh * DVec4(start + step * share, 1); };
  const DVec2 part = part_in_view(window_at(0), window_at(1), viewport);
  const DVec4 from = window_at(part.x);
  const DVec4 to = window_at(part.y);
  if (!(part.x < part.y && from.w > 0 && to.w > 0)) return;
  const DVec2 span = DVec2(to) / to.w - DVec2(from) / from.w;
  const int axis = std::abs(span.y) > 1.05 * std::abs(span.x) ? 1 : 0;
  const double first = from[axis] / from.w;
  const double low = std::min(first, first + span[axis]);
  const double high = std::max(first, first + span[axis]);
  if (!(high > low && high - low < 4.0 * (viewport.width + viewport.height))) return;
  const auto point_at = [&](double pixel) {
    const double t = (pixel - first) / span[axis];
    const double share = t * from.w / (t * from.w + (1 - t) * to.w);  // undoes the perspective
    return Vec3(start + step * (part.x + (part.y - part.x) * share));
  };
  for (auto index = static_cast<int64_t>(std::floor(low / period));
       static_cast<double>(index) * period < high; ++index) {
    const double begin = std::max(low, static_cast<double>(index) * period);
    const double end = std::min(high, (static_cast<double>(index) + dash_share) * period);
    if (begin < end) dashes.push_back({point_at(begin), point_at(end)});
  }
}

}  // namespace

Material line_material(Color color) {
  Material material;
  material.shading = Shading::unlit;
  material.color = color;
  material.alpha_mode = color.a < 1 ? AlphaMode::blend : AlphaMode::opaque;
  return material;
}

Outliner::MeshEdges& Outliner::edges_of(const Mesh& mesh, const EdgeLines& lines) {
  const auto [entry, is_new] = edges_.try_emplace({&mesh, lines.angle_degrees, lines.clean});
  MeshEdges& edges = entry->second;
  if (is_new) {
    edges.features = feature_edge_list(mesh, lines.angle_degrees);
    if (lines.clean && mesh.w.empty() && !has_exact_faces(mesh)) remove_scratches(mesh, edges.features);
  }
  if (lines.silhouette && mesh.w.empty() && !edges.contours) edges.contours.emplace(mesh, edges.features);
  return edges;
}

void Outliner::add_item(Mesh mesh, const Item& style, State state, Color color, Items& items) {
  if (mesh.indices.empty()) return;
  const Material*& material = materials_[{color.r, color.g, color.b, color.a}];
  if (material == nullptr) material = arena_.add(line_material(color));
  state.depth.offset = Vec2(0);
  items.push_back(style.overlay(arena_.add(std::move(mesh)), material, arena_.add(std::move(state))));
}

void Outliner::add_visible(const std::vector<LineSegment>& segments, const Item& style, Items& items) {
  const EdgeLines& lines = *style.object->edges;
  State state = *style.state;
  state.line_width = state.point_size = lines.width;
  state.point_units = PointUnits::pixels;
  state.point_smooth = true;
  add_item(mesh_of(segments, Primitive::lines), style, state, lines.color, items);
  if (lines.width >= min_joined_width && lines.color.a == 1)
    add_item(mesh_of(segments, Primitive::points), style, state, lines.color, items);
}

void Outliner::add_hidden(const std::vector<LineSegment>& segments, const Item& style, const View& view,
                          Items& items) {
  const std::optional<HiddenEdges>& hidden = style.object->edges->hidden;
  if (!hidden) return;
  const DMat4 window_from_mesh = view.window_from_world() * style.world_from_mesh;
  std::vector<LineSegment> dashes;
  for (const LineSegment& segment : segments) {
    if (hidden->dash > 0)
      add_dashes(segment, window_from_mesh, view.viewport, hidden->dash / dash_share, dashes);
  }
  State state = *style.state;
  state.line_width = hidden->width;
  state.depth.func = Comparison::greater;
  state.depth.write = false;
  add_item(mesh_of(hidden->dash > 0 ? dashes : segments, Primitive::lines), style, state, hidden->color,
           items);
}

const Items& Outliner::outline(const std::vector<const Item*>& items, const View& view) {
  Items hidden;
  Items visible;
  for (const Item* item : items) {
    if (!item->solid || item->mesh->primitive != Primitive::triangles || !item->object->edges) continue;
    const Object& object = *item->object;
    const EdgeLines& lines = *object.edges;
    if (!needs_outliner(lines)) continue;
    const MeshEdges& edges = edges_of(*item->mesh, lines);
    if (!item->mesh->w.empty()) {
      State state = *item->state;
      state.line_width = lines.width;
      add_item(feature_edges(*item->mesh, lines.angle_degrees), *item, state, lines.color, visible);
      continue;
    }
    std::vector<LineSegment> segments = segments_of(*item->mesh, edges.features);
    if (lines.silhouette) {
      const std::vector<LineSegment> contour =
          edges.contours->find(view.window_from_world() * item->world_from_mesh, lines.width);
      segments.insert(segments.end(), contour.begin(), contour.end());
    }
    add_hidden(segments, *item, view, hidden);
    add_visible(segments, *item, visible);
    if (lines.silhouette && object.section) {
      // The cap's rim lies in the cutting plane, which must not clip it.
      Item rim = *item;
      rim.state = object.state.get();
      segments = plane_contour(*item->mesh, object.section->plane * item->world_from_mesh);
      add_hidden(segments, rim, view, hidden);
      add_visible(segments, rim, visible);
    }
  }
  // A visible edge is drawn over any hidden one behind it.
  hidden.insert(hidden.end(), visible.begin(), visible.end());
  static const Items none;
  return hidden.empty() ? none : *arena_.add(std::move(hidden));
}

}  // namespace rastr
