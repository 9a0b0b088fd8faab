#include "formats/model/pixel_art.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "formats/model/material_recipe.h"

namespace rastr {
namespace {

constexpr int longest_pixel_art_side = 256;
// Along the diagonal of the model's box. A texel then covers five pixels or more of a thumbnail.
constexpr double max_texels_across_model = 64;

constexpr std::array pixel_art_maps{&Material::texture, &Material::opacity_map, &Material::emissive_map};

// Compares second differences with first differences. Their ratio is 2 at a step between two texels, 1.7 in
// white noise, 1 at an antialiased edge, and near 0 in a gradient.
bool has_hard_edges(const Image& image) {
  constexpr int faint = 4;  // a smaller difference may be the rounding of a gradient
  int64_t first = 0;
  int64_t second = 0;
  const auto add = [&](Rgba8 before, Rgba8 texel, Rgba8 after) {
    for (const auto channel : {&Rgba8::r, &Rgba8::g, &Rgba8::b, &Rgba8::a}) {
      const int in = texel.*channel - before.*channel;
      const int out = after.*channel - texel.*channel;
      if (std::max(std::abs(in), std::abs(out)) < faint) continue;
      first += std::abs(in) + std::abs(out);  // so each is counted twice
      second += std::abs(out - in);
    }
  };
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      add(image.at(std::max(x - 1, 0), y), image.at(x, y), image.at(std::min(x + 1, image.width - 1), y));
      add(image.at(x, std::max(y - 1, 0)), image.at(x, y), image.at(x, std::min(y + 1, image.height - 1)));
    }
  }
  return first > 0 && 3 * second >= 2 * first;
}

// The texture's image, if nothing rules out that it is pixel art. One row or column is a colour ramp.
const Image* small_unfiltered_image(const TexturePtr& texture) {
  if (!texture || texture->filter_is_stated || texture->filter != Filter::trilinear ||
      texture->frames.size() != 1)
    return nullptr;
  const Bitmap& bitmap = *texture->frames[0];
  const auto [shorter, longer] = std::minmax({bitmap.width(), bitmap.height()});
  return shorter > 1 && longer <= longest_pixel_art_side ? bitmap.slices().data() : nullptr;
}

// How much surface an image covers, and with how many texels. Both are doubled.
struct TexelCoverage {
  bool has_hard_edges = false;
  double area = 0;
  double texels = 0;

  void add(const Piece& piece, const Texture& texture, const Image& image) {
    const Mesh& mesh = *piece.mesh;
    const Buffer<Vec2>& uvs = texture.uv_set == 1 ? mesh.second_uvs : mesh.uvs;
    if (mesh.primitive != Primitive::triangles || uvs.empty()) return;
    const DMat3 model_from_mesh(piece.model_from_mesh);
    const DMat4& transform = texture.transform;
    const double texels_per_unit =
        image.width * image.height *
        std::abs(transform[0][0] * transform[1][1] - transform[0][1] * transform[1][0]);
    // An even sample of a large mesh tells as much as all of it.
    const size_t step = mesh.primitive_count() / 1024 + 1;
    for (size_t i = 0; i < mesh.indices.size(); i += 3 * step) {
      const uint32_t* corners = &mesh.indices[i];
      const auto uv_edge = [&](int k) { return DVec2(uvs[corners[k]]) - DVec2(uvs[corners[0]]); };
      const auto edge = [&](int k) {
        return model_from_mesh * (DVec3(mesh.positions[corners[k]]) - DVec3(mesh.positions[corners[0]]));
      };
      const double uv_area = std::abs(uv_edge(1).x * uv_edge(2).y - uv_edge(1).y * uv_edge(2).x);
      if (uv_area == 0) continue;  // the face picks one colour from a palette
      area += static_cast<double>(step) * glm::length(glm::cross(edge(1), edge(2)));
      texels += static_cast<double>(step) * uv_area * texels_per_unit;
    }
  }
};

}  // namespace

void sharpen_pixel_art(Model& model) {
  std::map<const Image*, TexelCoverage> coverages;
  for (const Piece& piece : model.pieces) {
    for (const auto map : pixel_art_maps) {
      const Image* image = piece.material ? small_unfiltered_image(*piece.material.*map) : nullptr;
      if (image == nullptr) continue;
      const auto [found, is_new] = coverages.try_emplace(image);
      TexelCoverage& coverage = found->second;
      if (is_new) coverage.has_hard_edges = has_hard_edges(*image);
      if (coverage.has_hard_edges) coverage.add(piece, *(*piece.material.*map), *image);
    }
  }
  if (coverages.empty()) return;

  Bounds bounds;
  for (const Piece& piece : model.pieces) bounds.add(piece.mesh->bounds.transformed(piece.model_from_mesh));
  const double smallest_texel = glm::length(bounds.size()) / max_texels_across_model;
  std::erase_if(coverages, [&](const auto& entry) {
    const TexelCoverage& coverage = entry.second;
    return !(coverage.texels > 0 && std::sqrt(coverage.area / coverage.texels) >= smallest_texel);
  });
  if (coverages.empty()) return;

  replace_materials(model, [&](const MaterialPtr& material) {
    Material copy = *material;
    for (const auto map : pixel_art_maps) {
      if (!coverages.contains(small_unfiltered_image(copy.*map))) continue;
      Texture texture = *(copy.*map);
      texture.filter = Filter::nearest_mipmap;
      copy.*map = std::make_shared<const Texture>(std::move(texture));
    }
    return std::make_shared<const Material>(std::move(copy));
  });
}

}  // namespace rastr
