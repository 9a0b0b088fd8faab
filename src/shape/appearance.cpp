#include "shape/appearance.h"

#include <set>

#include "math/color_text.h"
#include "platform/parallel.h"
#include "shape/materials.h"

namespace rastr::shape {
namespace {

using Phrases = std::set<std::string>;

bool has_vertex_colors(const Piece& piece) {
  return !piece.mesh->colors.empty() && (!piece.material || piece.material->vertex_colors);
}

bool has_appearance(const Piece& piece) {
  return piece.material || has_vertex_colors(piece);
}

bool colors_differ(Color a, Color b) {
  return glm::any(glm::greaterThan(glm::abs(a - b), Color(color_tolerance)));
}

// A point of a model's surface.
struct SurfacePoint {
  const Surface& surface;
  size_t piece_index;
  uint32_t triangle;
  DVec3 barycentrics;

  const Piece& piece() const { return surface.model().pieces[piece_index]; }
  uint32_t vertex(int corner) const { return surface.mesh_vertex(piece_index, triangle, corner); }

  // The material's colour times the vertices', in linear light.
  Vec4 linear_color() const {
    const Mesh& mesh = *piece().mesh;
    Vec4 tint(has_vertex_colors(piece()) ? 0 : 1);
    for (int corner = 0; corner < 3 && has_vertex_colors(piece()); ++corner) {
      const ColorSpace space = mesh.colors_are_linear ? ColorSpace::raw : ColorSpace::srgb;
      tint += working_color(mesh.colors[vertex(corner)], space) * static_cast<float>(barycentrics[corner]);
    }
    return piece().material ? tint * working_color(piece().material->color, ColorSpace::srgb) : tint;
  }

  // Where one of the piece's maps is read. Nothing if the mesh has no coordinates for it.
  std::optional<DVec2> uv(const Texture& map, DVec3 at) const {
    const Buffer<Vec2>& uvs = map.uv_set == 1 ? piece().mesh->second_uvs : piece().mesh->uvs;
    if (uvs.empty()) return std::nullopt;
    DVec2 sum(0);
    for (int corner = 0; corner < 3; ++corner) sum += DVec2(uvs[vertex(corner)]) * at[corner];
    return DVec2(map.transform * DVec4(sum * DVec2(piece().material->uv_scale), 0, 1));
  }

  bool triangle_shows(const ChangedTiles& changed) const {
    const Texture& texture = *piece().material->texture;
    const std::optional<DVec2> a = uv(texture, {1, 0, 0});
    const std::optional<DVec2> b = uv(texture, {0, 1, 0});
    const std::optional<DVec2> c = uv(texture, {0, 0, 1});
    if (!a || !b || !c) return true;
    const DVec2 low = glm::min(*a, glm::min(*b, *c));
    const DVec2 high = glm::max(*a, glm::max(*b, *c));
    const bool repeats = texture.wrap_u == Wrap::repeat && texture.wrap_v == Wrap::repeat;
    const bool is_inside = std::min(low.x, low.y) >= 0 && std::max(high.x, high.y) <= 1;
    return !(length_squared({high - low, 0}) < 2) || !(repeats || is_inside) || changed.any_under(low, high);
  }
};

std::string subject_of(const Piece& before, const Piece& after) {
  for (const Piece* piece : {&after, &before}) {
    if (piece->material && !piece->material->name.empty())
      return "material \"" + piece->material->name + "\": ";
  }
  return after.name().empty() ? "" : "part \"" + after.name() + "\": ";
}

// Empty if the colour is the same, or if either piece has vertex colours.
std::string describe_plain_color(const Piece& before, const Piece& after) {
  if (has_vertex_colors(before) || has_vertex_colors(after)) return "";
  const auto color = [](const Piece& piece) { return piece.material ? piece.material->color : Color(1); };
  if (!colors_differ(color(before), color(after))) return "";
  const auto text = [&](const Piece& piece) { return piece.material ? hex_text(color(piece)) : "none"; };
  return "colour " + text(before) + " to " + text(after);
}

// One thread's comparisons.
class PointComparer {
 public:
  explicit PointComparer(MaterialComparer& materials) : materials_(materials) {}

  // Whether the two look alike. If not, and `found` is given, it gets the reasons.
  bool agree(const SurfacePoint& before, const SurfacePoint& after, Phrases* found) {
    select_pieces(before.piece(), after.piece());
    const bool tint_differs = is_tinted_ && tints_differ(before.linear_color(), after.linear_color());
    const bool mapping_differs = std::ranges::any_of(change_->common_maps, [&](const auto& maps) {
      return mappings_differ(before.uv(*maps[0], before.barycentrics),
                             after.uv(*maps[1], after.barycentrics));
    });
    const bool texture_differs = change_->texture && after.triangle_shows(*change_->texture);
    if (found != nullptr) {
      if (tint_differs) found->insert(subject_ + "the vertex colours changed");
      if (mapping_differs) found->insert(subject_ + "the texture coordinates changed");
      if (texture_differs) found->insert(subject_ + "the texture changed");
      found->insert(material_changes_.begin(), material_changes_.end());
    }
    return !tint_differs && !mapping_differs && !texture_differs && material_changes_.empty();
  }

  void compare_materials(const Piece& before, const Piece& after, Phrases& found) {
    select_pieces(before, after);
    found.insert(material_changes_.begin(), material_changes_.end());
    if (change_->texture) found.insert(subject_ + "the texture changed");
  }

 private:
  static bool tints_differ(Vec4 a, Vec4 b) {
    // Nearer than this in linear light is within the tolerance even in the darkest shades.
    if (glm::all(glm::lessThan(glm::abs(a - b), Vec4(color_tolerance / 13)))) return false;
    return colors_differ(srgb_from_linear(a), srgb_from_linear(b));
  }

  static bool mappings_differ(const std::optional<DVec2>& a, const std::optional<DVec2>& b) {
    constexpr double tolerance = 1.0 / 1024;
    return a && b && glm::length(*a - *b - glm::round(*a - *b)) > tolerance;
  }

  void select_pieces(const Piece& before, const Piece& after) {
    if (&before == pieces_.first && &after == pieces_.second) return;
    pieces_ = {&before, &after};
    change_ = &materials_.compare(before.material.get(), after.material.get());
    is_tinted_ = has_vertex_colors(before) || has_vertex_colors(after);
    subject_ = subject_of(before, after);
    material_changes_ = change_->phrases;
    if (std::string color = describe_plain_color(before, after); !color.empty())
      material_changes_.push_back(std::move(color));
    for (std::string& phrase : material_changes_) phrase.insert(0, subject_);
  }

  MaterialComparer& materials_;
  std::pair<const Piece*, const Piece*> pieces_{};
  const MaterialChange* change_ = nullptr;
  bool is_tinted_ = false;
  std::string subject_;
  std::vector<std::string> material_changes_;
};

// Compares one side's triangles with the other surface.
struct AppearancePass {
  const ComparedModel& own;
  const ComparedModel& other;
  bool own_is_before;
  double tolerance;

  bool is_recolored(uint32_t index, PointComparer& comparer, Phrases& found) const {
    const size_t piece_index = own.surface.piece_of(index);
    const Piece& piece = own.model->pieces[piece_index];
    // Three points pin down what varies linearly over a triangle.
    const bool varies = has_vertex_colors(piece) || (piece.material && piece.material->texture);
    const Triangle triangle = own.surface.triangle(index);
    // A triangle with no area shows no colour.
    if (piece.mesh->primitive == Primitive::triangles && area_normal_of(triangle) == DVec3(0)) return false;
    bool differs = false;
    for (int corner = 0; corner < (varies ? 3 : 1); ++corner) {
      DVec3 at(varies ? 0.1 : 1.0 / 3);
      if (varies) at[corner] = 0.8;
      differs |= differs_at({own.surface, piece_index, index, at}, point_at(triangle, at), comparer, found);
    }
    return differs;
  }

  // Faces of several pieces may lie in one place, and it is enough that one of them agrees.
  bool differs_at(const SurfacePoint& sample, DVec3 point, PointComparer& comparer, Phrases& found) const {
    const auto agrees = [&](uint32_t triangle, DVec3 barycentrics, Phrases* reasons = nullptr) {
      const SurfacePoint match{other.surface, other.surface.piece_of(triangle), triangle, barycentrics};
      return own_is_before ? comparer.agree(sample, match, reasons) : comparer.agree(match, sample, reasons);
    };
    uint32_t nearest = own.deviation.twins[sample.triangle];
    if (nearest == no_triangle) nearest = other.bvh->nearest(point, {tolerance}).triangle;
    if (nearest == no_triangle) return false;
    const DVec3 barycentrics = closest_point(point, other.surface.triangle(nearest)).barycentrics;
    if (agrees(nearest, barycentrics)) return false;
    const auto is_alternative = [&](uint32_t triangle, DVec3 at) {
      // A neighbour whose edge merely comes near is not in the same place.
      const bool covers =
          std::min({at.x, at.y, at.z}) > 0 || sample.piece().mesh->primitive != Primitive::triangles;
      return triangle != nearest && covers && agrees(triangle, at);
    };
    return !other.bvh->any_within(point, tolerance, is_alternative) && !agrees(nearest, barycentrics, &found);
  }
};

Buffer<uint8_t> find_recolored(const AppearancePass& pass, MaterialComparer& materials, Phrases& phrases) {
  constexpr size_t grain = 4096;
  const Buffer<MortonEntry>& order = pass.own.bvh->order();
  Buffer<uint8_t> recolored(order.size());
  std::vector<Phrases> found((order.size() + grain - 1) / grain);
  parallel_ranges(order.size(), grain, [&](size_t begin, size_t end) {
    PointComparer comparer(materials);
    for (size_t i = begin; i < end; ++i)
      recolored[order[i].triangle] =
          pass.is_recolored(order[i].triangle, comparer, found[begin / grain]) ? 1 : 0;
  });
  for (Phrases& some : found) phrases.merge(some);
  return std::ranges::count(recolored, 1) > 0 ? recolored : Buffer<uint8_t>();
}

// A piece for each material's name, or null for a name that stands for several looks. Only those that have
// changed shape are listed, since the others are compared point by point.
std::map<std::string, const Piece*> reshaped_materials(const ComparedModel& side,
                                                       MaterialComparer& materials) {
  std::map<std::string, const Piece*> named;
  std::set<std::string> reshaped;
  PointComparer comparer(materials);
  for (size_t i = 0; i < side.model->pieces.size(); ++i) {
    const Piece& piece = side.model->pieces[i];
    if (!piece.material) continue;
    const Piece*& first = named.emplace(piece.material->name, &piece).first->second;
    Phrases differences;
    if (first != nullptr) comparer.compare_materials(*first, piece, differences);
    if (!differences.empty()) first = nullptr;
    if (side.differing_in(i) > 0) reshaped.insert(piece.material->name);
  }
  std::erase_if(
      named, [&](const auto& entry) { return entry.second == nullptr || !reshaped.contains(entry.first); });
  return named;
}

}  // namespace

std::vector<std::string> compare_appearance(ComparedModel& before, ComparedModel& after, double tolerance) {
  const bool had_any = std::ranges::any_of(before.model->pieces, has_appearance);
  const bool has_any = std::ranges::any_of(after.model->pieces, has_appearance);
  if (!had_any && !has_any) return {};
  if (had_any != has_any)
    return {has_any ? "colours or materials were added" : "all colours and materials were removed"};

  MaterialComparer materials;
  Phrases phrases;
  before.recolored = find_recolored({before, after, true, tolerance}, materials, phrases);
  after.recolored = find_recolored({after, before, false, tolerance}, materials, phrases);

  PointComparer comparer(materials);
  const std::map<std::string, const Piece*> successors = reshaped_materials(after, materials);
  for (const auto& [name, piece] : reshaped_materials(before, materials)) {
    if (successors.contains(name)) comparer.compare_materials(*piece, *successors.at(name), phrases);
  }
  return {phrases.begin(), phrases.end()};
}

}  // namespace rastr::shape
