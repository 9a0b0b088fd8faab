#include "support/loaded_model.h"

#include <algorithm>
#include <stdexcept>

#include "image/encode.h"
#include "platform/error.h"
#include "support/loading.h"

namespace rastr::testing {

LoadedModel::LoadedModel(const std::string& name, const std::string& bytes, const Limits& limits) {
  context.limits = limits;
  model = model_from({name, bytes}, context);
}

const Material& LoadedModel::material(size_t piece) const {
  if (!model.pieces.at(piece).material) throw std::logic_error("the piece has no material");
  return *model.pieces[piece].material;
}

std::vector<DVec3> LoadedModel::corners(size_t piece) const {
  std::vector<DVec3> points;
  for (const uint32_t index : mesh(piece).indices) {
    points.push_back(
        transform_point(model.pieces[piece].model_from_mesh, DVec3(mesh(piece).positions.at(index))));
  }
  return points;
}

std::string model_error(const std::string& name, const std::string& bytes, const Limits& limits) {
  try {
    const LoadedModel loaded(name, bytes, limits);
    return "no error";
  } catch (const Error& error) {
    return error.what();
  }
}

std::string png_of(const std::vector<Rgba8>& pixels) {
  Image image(static_cast<int>(pixels.size()), 1);
  std::copy(pixels.begin(), pixels.end(), image.pixels.begin());
  return encode_image(image);
}

const Image& image_of(const TexturePtr& texture) {
  if (!texture) throw std::logic_error("there is no texture");
  return texture->frames.at(0)->slices().at(0);
}

}  // namespace rastr::testing
