#include "formats/model/material_recipe.h"

#include <algorithm>

#include "formats/files/images.h"
#include "formats/model/pixel_art.h"
#include "platform/parallel.h"
#include "scene/node_tree.h"
#include "scene/pbr_layers.h"

namespace rastr {
namespace {

bool is_damaged(const BitmapPtr& bitmap) {
  return bitmap && bitmap->damage() != nullptr;
}

// Each gives way to its fallback, or is dropped. So is what an earlier run of the recipes has baked.
void replace_damaged_images(Model& model, TextureBudget& budget, LoadLog& log) {
  for (ImageUse& image : model.images) {
    while (is_damaged(image.bitmap)) {
      const ImageUse lost = std::exchange(image, {});
      warn_of_lost_image(lost.bitmap->damage()->at(lost.place), lost.fallback != nullptr, log);
      if (!lost.fallback) break;
      image = *lost.fallback;
      image.bitmap = fitted_bitmap(image.bitmap, model.max_image_side);
      budget.add(image.bitmap);
      image.bitmap->decode();
      image.handle = lost.handle;
      if (image.place.key.empty()) record(log.files_read, image.place.file);
    }
  }
  std::erase_if(model.images, [](const ImageUse& image) { return image.handle == nullptr; });
}

void uncover_colors(Piece& piece) {
  if (piece.mesh->covered_colors.empty() || (piece.material && piece.material->texture)) return;
  auto mesh = std::make_shared<Mesh>(*piece.mesh);
  std::swap(mesh->colors, mesh->covered_colors);
  piece.mesh = std::move(mesh);
}

}  // namespace

RecipeImages::RecipeImages(std::vector<ImageUse>& images, TextureBudget& budget)
    : images_(images), budget_(budget) {
  for (const ImageUse& image : images) by_handle_.emplace(image.handle, image.bitmap);
}

BitmapPtr RecipeImages::bitmap(const BitmapPtr& handle) {
  const auto found = by_handle_.find(handle.get());
  return found == by_handle_.end() || is_damaged(found->second) ? nullptr
                                                                : given_.emplace_back(found->second);
}

TexturePtr RecipeImages::texture(const TexturePtr& draft) {
  BitmapPtr frame = draft ? bitmap(draft->frames[0]) : nullptr;
  if (!frame) return nullptr;
  auto made = std::make_shared<Texture>(*draft);
  made->frames = {std::move(frame)};
  return made;
}

Material RecipeImages::material(Material draft) {
  for (const auto& [name, member] : material_maps) draft.*member = texture(draft.*member);
  if (!draft.layers) return draft;
  PbrLayers layers = *draft.layers;
  for (const auto& [name, member] : layer_values) (layers.*member).map = texture((layers.*member).map);
  for (const auto& [name, member] : layer_colors) (layers.*member).map = texture((layers.*member).map);
  draft.layers = layers.has_effect() ? std::make_shared<const PbrLayers>(layers) : nullptr;
  return draft;
}

const std::vector<Rgba8>& RecipeImages::sample(const Bitmap& bitmap) {
  constexpr size_t max_kept_pixels = size_t{2} * 2048 * 2048;
  if (!bitmap.is_checked() && kept_pixels_ + bitmap.pixel_count() <= max_kept_pixels && bitmap.decode())
    kept_pixels_ += bitmap.pixel_count();
  return bitmap.sample_pixels();
}

BitmapPtr RecipeImages::bake(const BakeKey& key, const Bitmap& like,
                             const std::function<Rgba8(DVec2)>& paint) {
  BitmapPtr& baked = baked_[key];
  if (baked) return baked;
  const std::array sources{std::get<1>(key), std::get<2>(key)};
  parallel_for(sources.size(), [&](size_t index, int /*worker*/) {
    if (sources[index] != nullptr) sources[index]->slices();
  });
  budget_.add(like.pixel_count());
  Image image(like.width(), like.height());
  parallel_ranges(image.height, 64, [&](size_t begin, size_t end) {
    for (int y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
      for (int x = 0; x < image.width; ++x)
        image.at(x, y) = paint({(x + 0.5) / image.width, (y + 0.5) / image.height});
    }
  });
  baked = std::make_shared<const Bitmap>(std::move(image));
  images_.push_back({.bitmap = baked, .handle = nullptr});
  return baked;
}

MaterialPtr RecipeImages::run(const std::shared_ptr<const MaterialRecipe>& recipe) {
  for (;;) {
    given_.clear();
    try {
      std::optional<Material> material = recipe->make(*this);
      if (!material) return nullptr;
      material->recipe = recipe;
      return std::make_shared<const Material>(std::move(*material));
    } catch (const Error&) {
      if (std::ranges::none_of(given_, is_damaged)) throw;
    }
  }
}

MaterialPtr material_from(MaterialRecipe recipe, LoadContext context) {
  auto material = std::make_shared<Material>();
  if (context.log.images.empty()) {
    TextureBudget unused(context.limits.texture_pixels);
    RecipeImages none(context.log.images, unused);
    *material = recipe.make(none).value();
  } else {
    material->recipe = std::make_shared<const MaterialRecipe>(std::move(recipe));
  }
  return material;
}

void replace_materials(Model& model, const std::function<MaterialPtr(const MaterialPtr&)>& change) {
  std::map<MaterialPtr, MaterialPtr> changed{{nullptr, nullptr}};
  const auto successor = [&](const MaterialPtr& material) -> const MaterialPtr& {
    const auto [found, is_new] = changed.try_emplace(material);
    return is_new ? found->second = change(material) : found->second;
  };
  for (Piece& piece : model.pieces) piece.material = successor(piece.material);
  if (!model.nodes) return;
  auto nodes = std::make_shared<NodeTree>(*model.nodes);
  for (NodeMesh& mesh : nodes->meshes) mesh.material = successor(mesh.material);
  model.nodes = std::move(nodes);
}

bool has_damaged_image(const Model& model) {
  return std::ranges::any_of(model.images, is_damaged, &ImageUse::bitmap);
}

void make_materials(Model& model, TextureBudget& budget, LoadLog& log) {
  // A recipe may find damage in an image that an earlier one has taken unseen.
  do {
    replace_damaged_images(model, budget, log);
    budget.add(model);
    RecipeImages images(model.images, budget);
    replace_materials(model, [&](const MaterialPtr& material) {
      return material->recipe ? images.run(material->recipe) : material;
    });
  } while (has_damaged_image(model));
  std::ranges::for_each(model.pieces, uncover_colors);
  sharpen_pixel_art(model);
}

}  // namespace rastr
