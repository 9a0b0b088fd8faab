#include "formats/gltf/textures.h"

#include "formats/files/images.h"
#include "formats/text/uri.h"
#include "math/elementary.h"
#include "math/transform.h"

namespace rastr::gltf {
namespace {

// A sampler's codes, which are OpenGL's.
constexpr int gl_nearest = 9728;
constexpr int gl_linear = 9729;
constexpr int gl_linear_mipmap_nearest = 9985;
constexpr int gl_clamp_to_edge = 33071;
constexpr int gl_mirrored_repeat = 33648;

Wrap wrap_of(Value code) {
  if (code.index() == gl_clamp_to_edge) return Wrap::clamp;
  return code.index() == gl_mirrored_repeat ? Wrap::mirror : Wrap::repeat;
}

// One filter serves for both directions. Whether texels show as squares follows the magnifying one.
Filter filter_of(Value sampler) {
  const int minifying = sampler["minFilter"].index();
  const bool mipmapped = minifying != gl_nearest && minifying != gl_linear;
  if (sampler["magFilter"].index() == gl_nearest) return mipmapped ? Filter::nearest_mipmap : Filter::nearest;
  if (minifying == gl_linear_mipmap_nearest) return Filter::bilinear_mipmap;
  return mipmapped ? Filter::trilinear : Filter::bilinear;
}

// KHR_texture_transform works with v running down, so v is flipped before it and after it.
DMat4 uv_transform(Value transform) {
  const DMat4 flip = translation({0, 1, 0}) * scaling({1, -1, 1});
  const DMat4 matrix = flip * translation(DVec3(transform["offset"].vector(DVec2(0)), 0)) *
                       rotation({0, 0, 1}, -transform["rotation"].number(0) * (180 / pi)) *
                       scaling(DVec3(transform["scale"].vector(DVec2(1)), 1)) * flip;
  transform.locating_errors([&] { require_finite(matrix); });
  return matrix;
}

// The indices of a texture's images, in the order in which they are tried. The plain PNG or JPEG comes before
// the formats that are usually made from it with a loss.
std::vector<Value> image_sources(Value texture) {
  std::vector<Value> sources = {texture.extension("EXT_texture_webp")["source"], texture["source"]};
  for (const char* name : {"EXT_texture_avif", "KHR_texture_basisu", "MSFT_texture_dds"})
    sources.push_back(texture.extension(name)["source"]);
  std::erase_if(sources, [](Value source) { return !source; });
  return sources;
}

ImageUse open_image(Value index, Storage& storage, const std::string& path, LoadContext context) {
  const Value image = index.referent("images");
  const std::string_view uri = image["uri"].text();
  if (!uri.empty() && !is_data_uri(uri))
    return open_texture_file(path, name_from_uri(uri, path, context), context);
  try {
    const Place place{.file = path, .key = image.place().key};
    if (uri.empty()) return open_embedded_image(storage.view(image.required("bufferView")), place, context);
    return open_embedded_image(decode_data_uri(uri), place, context);
  } catch (const Error& error) {
    throw error.at(image.place()).in_file(path);
  }
}

// The first of `images` that opens, with the rest as its own fallbacks. Nothing is logged of them until they
// are needed.
std::shared_ptr<const ImageUse> open_fallback(std::span<const Value> images, Storage& storage,
                                              const std::string& path, LoadContext context) {
  if (images.empty()) return nullptr;
  auto next = open_fallback(images.subspan(1), storage, path, context);
  try {
    LoadLog unused;
    ImageUse image = open_image(images[0], storage, path, {context.limits, context.scope, unused});
    image.fallback = next;
    return std::make_shared<const ImageUse>(std::move(image));
  } catch (const Error&) {
    return next;
  }
}

}  // namespace

std::optional<TextureUse> texture_use(Value info) {
  const Value source = info["index"].referent("textures");
  if (image_sources(source).empty()) return std::nullopt;
  const Value transform = info.extension("KHR_texture_transform");
  TextureUse use{source, {}};
  use.texture.uv_set = transform["texCoord"].index(info["texCoord"].index(0));
  if (const Value sampler = source["sampler"].referent("samplers")) {
    use.texture.filter = filter_of(sampler);
    use.texture.filter_is_stated = static_cast<bool>(sampler["magFilter"]);
    use.texture.wrap_u = wrap_of(sampler["wrapS"]);
    use.texture.wrap_v = wrap_of(sampler["wrapT"]);
  }
  if (transform) use.texture.transform = uv_transform(transform);
  return use;
}

BitmapPtr TextureImages::open(Value texture) {
  const auto [found, is_new] = by_texture_.try_emplace(texture.position());
  if (!is_new) return found->second;
  const std::vector<Value> images = image_sources(texture);
  for (size_t i = 0; i < images.size() && !found->second; ++i)
    found->second = open_first(std::span(images).subspan(i));
  return found->second;
}

BitmapPtr TextureImages::open_first(std::span<const Value> images) {
  const Value first = images[0].referent("images");
  const auto [found, is_new] =
      by_image_.try_emplace({first["uri"].text(), first["bufferView"].index(), images.size()});
  if (!is_new) return found->second;
  ImageUse image;
  try {
    image = open_image(images[0], storage_, path_, context_);
    context_.limits.image_pixels.check(image.bitmap->pixel_count());  // the next may be smaller
  } catch (const Error& error) {
    warn_of_lost_image(image.bitmap ? error.at(image.place) : error, images.size() > 1, context_.log);
    return nullptr;
  }
  image.fallback = open_fallback(images.subspan(1), storage_, path_, context_);
  return found->second = use_image([&] { return image; }, context_);
}

}  // namespace rastr::gltf
