#pragma once

#include <functional>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "formats/files/load_context.h"
#include "formats/files/texture_budget.h"

// A file's material depends on its images: on whether they are damaged, on their alpha, on what is baked from
// them. A reader has only handles, so it leaves a recipe, which is run when the model is prepared.

namespace rastr {

// The images of one model, fitted to the limit, as its recipes see them.
class RecipeImages {
 public:
  // Tells apart what is baked: a recipe's own number, the bitmaps and the factors.
  using BakeKey = std::tuple<int, const Bitmap*, const Bitmap*, std::vector<float>>;

  // What is baked is added to both.
  RecipeImages(std::vector<ImageUse>& images, TextureBudget& budget);

  // Each is null for null, and for a handle whose image is damaged.
  BitmapPtr bitmap(const BitmapPtr& handle);
  TexturePtr texture(const TexturePtr& draft);
  // With every map through texture().
  Material material(Material draft);

  // Bitmap::sample_pixels(). The first few images are kept whole, which spares their second decoding.
  const std::vector<Rgba8>& sample(const Bitmap& bitmap);
  // A bitmap the size of `like`, made once for each key. `paint` is given each texel's centre, from 0 to 1
  // across and down, and runs on several threads.
  BitmapPtr bake(const BakeKey& key, const Bitmap& like, const std::function<Rgba8(DVec2)>& paint);

  // A recipe that meets damage in an image is run again without that image.
  MaterialPtr run(const std::shared_ptr<const MaterialRecipe>& recipe);

 private:
  std::vector<ImageUse>& images_;
  TextureBudget& budget_;
  std::map<const Bitmap*, BitmapPtr> by_handle_;
  std::map<BakeKey, BitmapPtr> baked_;
  std::vector<BitmapPtr> given_;  // to the recipe that is running
  size_t kept_pixels_ = 0;
};

struct MaterialRecipe {
  std::function<std::optional<Material>(RecipeImages&)> make;
};

// What a reader gives a piece in place of a material. While the log has no image, it is the material itself.
MaterialPtr material_from(MaterialRecipe recipe, LoadContext context);

// Puts change(material) in place of each of the model's materials. It is called once for each.
void replace_materials(Model& model, const std::function<MaterialPtr(const MaterialPtr&)>& change);

// Runs all the model's recipes. Its damaged images are dropped first, each with a warning.
void make_materials(Model& model, TextureBudget& budget, LoadLog& log);
bool has_damaged_image(const Model& model);

}  // namespace rastr
