#include "formats/gltf/textures.h"

#include <atomic>

#include "formats/files/references.h"
#include "formats/model/assembly.h"
#include "formats/text/uri.h"
#include "math/transform.h"
#include "platform/parallel.h"

namespace rastr::gltf {
namespace {

constexpr double degrees_per_radian = 57.29577951308232;

Wrap wrap_of(int code) {
  if (code == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return Wrap::clamp;
  return code == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Wrap::mirror : Wrap::repeat;
}

// One filter serves for both directions. Whether texels show as squares follows the magnifying one.
Filter filter_of(const tinygltf::Sampler& sampler) {
  const bool mipmapped = sampler.minFilter != TINYGLTF_TEXTURE_FILTER_NEAREST &&
                         sampler.minFilter != TINYGLTF_TEXTURE_FILTER_LINEAR;
  if (sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST)
    return mipmapped ? Filter::nearest_mipmap : Filter::nearest;
  if (sampler.minFilter == TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_NEAREST) return Filter::bilinear_mipmap;
  return mipmapped ? Filter::trilinear : Filter::bilinear;
}

// KHR_texture_transform works with v running down, so v is flipped before it and after it.
DMat4 uv_transform(const Extension& transform) {
  const DMat4 flip = translation({0, 1, 0}) * scaling({1, -1, 1});
  const DMat4 matrix = flip *
                       translation({transform["offset"][0].number(0), transform["offset"][1].number(0), 0}) *
                       rotation({0, 0, 1}, -transform["rotation"].number(0) * degrees_per_radian) *
                       scaling({transform["scale"][0].number(1), transform["scale"][1].number(1), 1}) * flip;
  require_finite(matrix);
  return matrix;
}

BitmapPtr decode_one_image(const Resource& image, int index, Storage& storage, const std::string& path,
                           LoadContext& context) {
  const auto decode = [&] {
    if (!image.uri.empty() && !is_data_uri(image.uri)) {
      return load_optional_bitmap(path, name_from_uri(image.uri, path, context), context);
    }
    try {
      if (image.uri.empty()) return decode_bitmap(storage.view(image.buffer_view), path, context);
      return decode_bitmap(decode_data_uri(image.uri), path, context);
    } catch (const Error& error) {
      throw Error(place_of("images", index), error.cause()).in_file(path);
    }
  };
  return bitmap_or_warning(decode, context);
}

}  // namespace

std::optional<TextureUse> texture_use(const tinygltf::Model& model, int index, int uv_set,
                                      const Extension& transform) {
  if (index < 0) return std::nullopt;
  const tinygltf::Texture& source = item_at(model.textures, index, "textures");
  TextureUse use{Extension(source.extensions, "EXT_texture_webp")["source"].index(source.source),
                 transform["texCoord"].index(uv_set),
                 {}};
  if (use.image < 0) return std::nullopt;
  if (source.sampler >= 0) {
    const tinygltf::Sampler& sampler = item_at(model.samplers, source.sampler, "samplers");
    use.texture.filter = filter_of(sampler);
    use.texture.wrap_u = wrap_of(sampler.wrapS);
    use.texture.wrap_v = wrap_of(sampler.wrapT);
  }
  if (transform) use.texture.transform = uv_transform(transform);
  return use;
}

std::map<int, BitmapPtr> decode_images(const Document& document, const std::set<int>& wanted,
                                       Storage& storage, const std::string& path, LoadContext& context) {
  struct Job {
    std::vector<int> images;  // exporters list one file many times
    LoadContext context;
    BitmapPtr bitmap{};
  };
  std::vector<Job> jobs;
  std::map<std::pair<std::string_view, int>, size_t> job_of;
  for (const int index : wanted) {
    const Resource& image = item_at(document.images, index, "images");
    const auto [found, is_new] = job_of.try_emplace({image.uri, image.buffer_view}, jobs.size());
    if (is_new) jobs.push_back({{}, context.branch()});
    jobs[found->second].images.push_back(index);
  }

  std::atomic<uint64_t> pixels = 0;
  parallel_for(jobs.size(), [&](size_t index, int /*worker*/) {
    Job& job = jobs[index];
    job.bitmap = decode_one_image(document.images[job.images[0]], job.images[0], storage, path, job.context);
    context.limits.texture_pixels.check(pixels += job.context.texture_pixels);
  });

  std::map<int, BitmapPtr> bitmaps;
  for (const Job& job : jobs) {
    context.merge(job.context);
    for (const int image : job.images) bitmaps[image] = job.bitmap;
  }
  return bitmaps;
}

}  // namespace rastr::gltf
