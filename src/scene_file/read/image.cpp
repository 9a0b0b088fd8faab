#include "scene_file/read/image.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view sample_patterns[] = {"rotated", "grid", "jitter", "random", "poisson"};
constexpr std::string_view shading_rates[] = {"pixel", "sample"};
constexpr Type a_sample_count = whole(1, max_samples_per_pixel);

constexpr Key antialias_keys[] = {
    {"samples", a_sample_count, "4", "Samples in each pixel."},
    {"pattern", one_of(sample_patterns), R"("rotated")",
     "Where the samples lie. jitter, random and poisson vary from pixel to pixel."},
    {"shading", one_of(shading_rates), R"("pixel")",
     "Shade once for each pixel and primitive, or for every sample."},
    {"seed", a_uint32, "0", "Picks among the random patterns."},
};
constexpr Record antialias_record{.name = "antialias", .keys = antialias_keys, .shorthand = "samples"};

constexpr std::string_view color_spaces[] = {"srgb", "raw"};
constexpr std::string_view float_depth[] = {"float"};
constexpr std::string_view depth_buffers[] = {"z", "w"};

constexpr Type an_image_side = whole(1, max_image_side);

constexpr Key image_keys[] = {
    {"width", an_image_side, "800", "In pixels."},
    {"height", an_image_side, "600", "In pixels."},
    {"layout", list_of(an_image_side, 2, 2), "",
     "The width and height that viewports and scissors are written for. They are scaled to the image."},
    {"background", a_color, "[0, 0, 0, 0]", "The colour that the picture starts with."},
    {"color_space", one_of(color_spaces), R"("srgb")",
     "srgb works in linear light; raw converts nothing, as classic OpenGL."},
    {"antialias", a_sample_count | record_of(antialias_record), "4",
     "A sample count, or the settings in full."},
    {"depth_bits", within({8, 24, 8}) | one_of(float_depth), R"("float")", "The depth buffer's precision."},
    {"depth_buffer", one_of(depth_buffers), R"("z")",
     "z stores window depth; w spreads its values evenly from near to far."},
    {"depth_range", two_numbers, "",
     "The distances that the depth output writes as 0 and 65535. Left out: 0 and the far plane."},
};

}  // namespace

constinit const Record image_record{"image", image_keys};

void read_image(const Node& image, Scene& scene) {
  ImageSettings& settings = scene.image;
  image.read("width", settings.width);
  image.read("height", settings.height);
  image.read("background", settings.background);
  image.read("color_space", settings.color_space);
  image.read("depth_bits", settings.depth_bits);  // "float" is no number, and reads as 0
  image.read("depth_buffer", settings.depth_buffer);

  const Node antialias = image["antialias"];
  antialias.read("samples", settings.antialias.samples);
  antialias.read("pattern", settings.antialias.pattern);
  antialias.read("shading", settings.antialias.shading);
  antialias.read("seed", settings.antialias.seed);

  if (const Node range = image["depth_range"]) {
    const auto ends = range.as<DVec2>();
    if (ends.x == ends.y) range.fail("the two distances must differ");
    scene.outputs.depth_range = ends;
  }
}

}  // namespace rastr::scene_format
