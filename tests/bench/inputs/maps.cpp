#include "bench/inputs/maps.h"

#include <png.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <vector>

// It needs <cstdio> first.
#include <jpeglib.h>

#include "image/decode.h"
#include "platform/file_bytes.h"

namespace rastr::bench {
namespace {

// A picture that is mirrored without end, and read between its pixels.
class Photograph {
 public:
  explicit Photograph(const std::string& path) {
    const Image image = decode_image(FileBytes::read(path).view(), Limits{}.image_pixels);
    colors_ = Raster<Vec3>(image.width, image.height);
    for (size_t i = 0; i < image.pixels.size(); ++i)
      colors_.pixels[i] = Vec3(levels_of(image.pixels[i])) / full_level;
  }

  float width() const { return static_cast<float>(colors_.width); }

  // Neither coordinate is negative.
  Vec3 at(float x, float y) const {
    x = mirrored(x, colors_.width);
    y = mirrored(y, colors_.height);
    const auto column = static_cast<int>(x);
    const auto row = static_cast<int>(y);
    const auto across = [&](int at_row) {
      return glm::mix(colors_.at(column, at_row), colors_.at(column + 1, at_row), x - column);
    };
    return glm::mix(across(row), across(row + 1), y - row);
  }

 private:
  static float mirrored(float place, int pixels) {
    const auto last = static_cast<float>(pixels - 2);
    return std::abs(place - 2 * last * static_cast<int>((place + last) / (2 * last)));
  }

  Raster<Vec3> colors_;
};

class MapPainter {
 public:
  MapPainter(const MapRecipe& recipe, MapKind kind)
      : grain_(recipe.photograph),
        patches_("/usr/share/glmark2/textures/nasa3.png"),
        step_(static_cast<float>(1 / recipe.magnification)),
        size_(recipe.size),
        kind_(kind) {}

  int size() const { return size_; }

  void paint_row(int y, uint8_t* rgb) const {
    for (int x = 0; x < size_; ++x) {
      const Vec3 levels = glm::clamp(texel(x, y), 0.0F, 1.0F) * 255.0F + 0.5F;
      for (int c = 0; c < 3; ++c) *rgb++ = static_cast<uint8_t>(levels[c]);
    }
  }

 private:
  struct Spot {
    Vec3 grain;
    float lightness;  // of the grain
    float patch;      // the lightness of the picture that places the brass
    float metal;

    float height() const { return lightness * (1 - 0.9F * metal) + 0.5F * metal; }
  };

  static float lightness_of(Vec3 color) { return (color.r + color.g + color.b) / 3; }

  Spot spot(int column, int row) const {
    const auto x = static_cast<float>(column);
    const auto y = static_cast<float>(row);
    // The grain is tilted, so that no row repeats itself for deflate to find.
    const Vec3 grain = grain_.at((x + 0.137F * y) * step_, (y + 0.137F * (size_ - x + 1)) * step_);
    const float scale = patches_.width() / size_;
    const float patch = lightness_of(patches_.at(x * scale, y * scale));
    return {grain, lightness_of(grain), patch, glm::smoothstep(0.5F, 0.52F, patch)};
  }

  Vec3 texel(int x, int y) const {
    const Spot here = spot(x, y);
    const float open = 0.7F + 0.5F * here.height();
    switch (kind_) {
      case MapKind::base_color:
        return glm::mix(here.grain, Vec3(0.9F, 0.75F, 0.4F) * (0.9F + 0.15F * here.lightness), here.metal);
      case MapKind::normal: {
        const Vec2 slope(spot(x + 1, y).height() - here.height(), here.height() - spot(x, y + 1).height());
        return glm::normalize(Vec3(-slope * (1.5F / step_), 1)) * 0.5F + 0.5F;
      }
      case MapKind::metallic_roughness:
        return {open, glm::mix(0.9F - 0.6F * here.lightness, 0.35F + 0.1F * here.lightness, here.metal),
                here.metal};
      case MapKind::emissive:
        return Vec3(0.2F, 0.7F, 1) * glm::smoothstep(0.8F, 0.85F, here.patch);
      case MapKind::occlusion:
        break;
    }
    return Vec3(open);
  }

  Photograph grain_;
  Photograph patches_;
  float step_;  // of the grain's pixels, to a texel
  int size_;
  MapKind kind_;
};

std::string png_map(const MapPainter& painter) {
  const size_t row_bytes = 3 * static_cast<size_t>(painter.size());
  std::vector<uint8_t> rows(row_bytes * painter.size());
  for (int y = 0; y < painter.size(); ++y) painter.paint_row(y, &rows[y * row_bytes]);
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = image.height = painter.size();
  image.format = PNG_FORMAT_RGB;
  std::string file(2 * rows.size(), '\0');
  png_alloc_size_t size = file.size();
  if (png_image_write_to_memory(&image, file.data(), &size, 0, rows.data(), 0, nullptr) == 0)
    throw std::runtime_error(image.message);
  file.resize(size);
  return file;
}

std::string jpeg_map(const MapPainter& painter) {
  jpeg_error_mgr errors{};
  jpeg_compress_struct encoder{};
  encoder.err = jpeg_std_error(&errors);
  jpeg_create_compress(&encoder);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&encoder, &bytes, &size);
  encoder.image_width = encoder.image_height = painter.size();
  encoder.input_components = 3;
  encoder.in_color_space = JCS_RGB;
  jpeg_set_defaults(&encoder);
  jpeg_set_quality(&encoder, 90, TRUE);
  jpeg_start_compress(&encoder, TRUE);
  std::vector<uint8_t> row(3 * static_cast<size_t>(painter.size()));
  for (int y = 0; y < painter.size(); ++y) {
    JSAMPROW start = row.data();
    painter.paint_row(y, start);
    jpeg_write_scanlines(&encoder, &start, 1);
  }
  jpeg_finish_compress(&encoder);
  jpeg_destroy_compress(&encoder);
  std::string file(reinterpret_cast<const char*>(bytes), size);
  std::free(bytes);
  return file;
}

}  // namespace

std::string make_map_file(const MapRecipe& recipe, MapKind kind) {
  const MapPainter painter(recipe, kind);
  return recipe.format == MapFormat::png ? png_map(painter) : jpeg_map(painter);
}

}  // namespace rastr::bench
