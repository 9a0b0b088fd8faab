#include "formats/gltf/textures.h"

#include <atomic>

#include "formats/files/bitmaps.h"
#include "formats/model/assembly.h"
#include "formats/text/uri.h"
#include "math/transform.h"
#include "platform/parallel.h"
#include "platform/strings.h"

namespace rastr::gltf {
namespace {

constexpr double degrees_per_radian = 57.29577951308232;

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
                       rotation({0, 0, 1}, -transform["rotation"].number(0) * degrees_per_radian) *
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

BitmapPtr decode_one_image(Value image, Storage& storage, const std::string& path, LoadContext& context) {
  const std::string_view uri = image["uri"].text();
  const auto decode = [&] {
    if (!uri.empty() && !is_data_uri(uri))
      return load_optional_bitmap(path, name_from_uri(uri, path, context), context);
    try {
      if (uri.empty()) return decode_bitmap(storage.view(image.required("bufferView")), path, context);
      return decode_bitmap(decode_data_uri(uri), path, context);
    } catch (const Error& error) {
      throw Error(image.place(), error.cause()).in_file(path);
    }
  };
  return bitmap_or_warning(decode, context);
}

// Tries the image of rank `choice` of each texture. Returns the textures that need their next.
std::vector<Value> decode_choice(const std::vector<Value>& textures, size_t choice, Storage& storage,
                                 const std::string& path, LoadContext& context,
                                 std::map<int, BitmapPtr>& bitmaps) {
  struct Job {
    Value image;
    LoadContext context;
    std::vector<Value> textures{};  // exporters list one file many times
    BitmapPtr bitmap{};
  };
  std::vector<Job> jobs;
  std::map<std::pair<std::string_view, int>, size_t> job_of;
  for (const Value texture : textures) {
    if (!bitmaps.try_emplace(texture.position()).second) continue;
    const Value image = image_sources(texture)[choice].referent("images");
    const auto [found, is_new] =
        job_of.try_emplace({image["uri"].text(), image["bufferView"].index()}, jobs.size());
    if (is_new) jobs.push_back({image, context.branch()});
    jobs[found->second].textures.push_back(texture);
  }

  std::atomic<uint64_t> pixels = 0;
  parallel_for(jobs.size(), [&](size_t index, int /*worker*/) {
    Job& job = jobs[index];
    job.bitmap = decode_one_image(job.image, storage, path, job.context);
    context.limits.texture_pixels.check(pixels += job.context.texture_pixels);
  });

  std::vector<Value> undecided;
  for (Job& job : jobs) {
    for (const Value texture : job.textures) {
      bitmaps[texture.position()] = job.bitmap;
      if (job.bitmap || choice + 1 == image_sources(texture).size()) continue;
      bitmaps.erase(texture.position());
      undecided.push_back(texture);
      for (std::string& warning : job.context.warnings)
        warning = replace_all(warning, "drawn without this texture", "trying the texture's other image");
    }
    context.merge(job.context);
  }
  return undecided;
}

}  // namespace

std::optional<TextureUse> texture_use(Value info) {
  const Value source = info["index"].referent("textures");
  if (image_sources(source).empty()) return std::nullopt;
  const Value transform = info.extension("KHR_texture_transform");
  TextureUse use{source, transform["texCoord"].index(info["texCoord"].index(0)), {}};
  if (const Value sampler = source["sampler"].referent("samplers")) {
    use.texture.filter = filter_of(sampler);
    use.texture.filter_is_stated = static_cast<bool>(sampler["magFilter"]);
    use.texture.wrap_u = wrap_of(sampler["wrapS"]);
    use.texture.wrap_v = wrap_of(sampler["wrapT"]);
  }
  if (transform) use.texture.transform = uv_transform(transform);
  return use;
}

std::map<int, BitmapPtr> decode_textures(const std::vector<Value>& textures, Storage& storage,
                                         const std::string& path, LoadContext& context) {
  std::map<int, BitmapPtr> bitmaps;
  std::vector<Value> undecided = textures;
  for (size_t choice = 0; !undecided.empty(); ++choice)
    undecided = decode_choice(undecided, choice, storage, path, context, bitmaps);
  return bitmaps;
}

}  // namespace rastr::gltf
