#include <algorithm>

#include "formats/text/text.h"
#include "platform/strings.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/read/sections.h"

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

constexpr std::string_view tone_curves[] = {"none", "neutral", "aces"};
constexpr Key tone_map_keys[] = {
    {"curve", one_of(tone_curves), R"("none")",
     "none clips values above 1, neutral is Khronos PBR Neutral, and aces is filmic."},
    {"exposure", not_negative, "1", "Multiplies the light before the curve is applied."},
};
constexpr Record tone_map_record{.name = "tone_map", .keys = tone_map_keys, .shorthand = "curve"};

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
    {"tone_map", one_of(tone_curves) | record_of(tone_map_record), R"("none")",
     "How light above 1 is brought into range: a curve, or the settings in full."},
    {"antialias", a_sample_count | record_of(antialias_record), "4",
     "A sample count, or the settings in full."},
    {"depth_bits", within({8, 24, 8}) | one_of(float_depth), R"("float")", "The depth buffer's precision."},
    {"depth_buffer", one_of(depth_buffers), R"("z")",
     "z stores window depth; w spreads its values evenly from near to far."},
    {"depth_range", two_numbers, "",
     "The distances that the depth output writes as 0 and 65535. Left out: 0 and the far plane."},
};

constexpr bool Outputs::*output_flags[] = {&Outputs::depth, &Outputs::depth_pfm, &Outputs::normals,
                                           &Outputs::ids, &Outputs::stencil};

constexpr size_t max_targets = 8;
constexpr std::string_view target_sources[] = {"color", "base", "emissive", "specular"};
constexpr Key target_keys[] = {
    {"source", one_of(target_sources), R"("color")", "The shading term that is written to this target."},
    {"background", a_color, "[0, 0, 0, 0]", "The colour that it starts with."},
};
constexpr Record target_record{"target", target_keys};

constexpr Key exposure_keys[] = {
    {"frames", whole(1, 1024), "16", "How many renders are averaged for motion blur and depth of field."},
    {"shutter", not_negative, "",
     "The seconds over which keyframes and animations blur. Left out: half the time between frames."},
    {"aperture", not_negative, "0", "The lens' diameter in world units. Above 0 it gives depth of field."},
    {"focus", above_zero, "", "The distance that is sharp. Left out: the target's."},
};

constexpr Key stereo_keys[] = {
    {"mode", one_of(stereo_modes), R"("side_by_side")",
     "files writes a file for each eye, side_by_side one picture of twice the width, and anaglyph a red and "
     "cyan picture."},
    {"separation", a_number, "", "The distance between the eyes. Left out: a thirtieth of the convergence."},
    {"convergence", above_zero, "", "The distance at which there is no parallax. Left out: the target's."},
};

constexpr std::string_view checked_output_names[] = {"depth", "normals", "ids", "stencil"};
constexpr bool Outputs::*checked_output_flags[] = {&Outputs::depth, &Outputs::normals, &Outputs::ids,
                                                   &Outputs::stencil};
constexpr Type a_checked_output = one_of(checked_output_names);

constexpr Key check_keys[] = {
    {"tolerance", a_byte, "", "A pixel differs when a channel is off by more than this, of 255."},
    {"max_pixels", whole(0, 1e12), "", "How many pixels may differ."},
    {"min_psnr", not_negative, "", "The lowest PSNR that passes, in decibels."},
    {"min_ssim", a_share, "", "The lowest SSIM that passes."},
    {"ignore_antialiasing", a_flag, "false",
     "Ignore pixels that differ only in the anti-aliasing of an edge."},
    {"ignore", list_of(a_rect), "[]", "Rectangles [x, y, width, height] to leave out, from the bottom left."},
    {"outputs", list_of(a_checked_output), "[]",
     "The buffers to check beside the picture: depth, normals, ids or stencil."},
};

// A target's name becomes part of a file name, on file systems that may ignore letter case.
void check_target_name(std::string_view name, const Node& target, const Scene& scene) {
  const auto is_safe = [](char c) { return is_alphanumeric(c) || c == '_' || c == '-'; };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(name, is_safe)) {
    target.fail("a target's name goes into a file name: use 1 to 64 letters, digits, _ and -");
  }
  const auto is_same = [&](std::string_view other) { return equal_ignoring_case(name, other); };
  if (std::ranges::any_of(output_names, is_same) || is_same("left") || is_same("right") ||
      std::ranges::any_of(scene.targets, is_same, &ColorTarget::name)) {
    target.fail("the name " + excerpt(name) + " is taken by another output");
  }
}

void read_targets(const Node& targets, Scene& scene) {
  for (const auto& [name, node] : targets.entries()) {
    if (scene.targets.size() == max_targets) node.fail("a scene has at most 8 targets");
    check_target_name(name, node, scene);
    ColorTarget& target = scene.targets.emplace_back();
    target.name = name;
    node.read("source", target.source);
    node.read("background", target.background);
  }
}

Exposure read_exposure(const Node& node) {
  Exposure exposure;
  node.read("frames", exposure.frames);
  node.read("aperture", exposure.aperture);
  node.read("focus", exposure.focus);
  node.read("shutter", exposure.shutter_seconds);
  return exposure;
}

Stereo read_stereo(const Node& node) {
  Stereo stereo;
  node.read("mode", stereo.mode);
  node.read("separation", stereo.separation);
  node.read("convergence", stereo.convergence);
  return stereo;
}

void read_check(const Node& node, CheckSettings& check) {
  node.read("tolerance", check.tolerance);
  node.read("max_pixels", check.max_pixels);
  node.read("min_psnr", check.min_psnr);
  node.read("min_ssim", check.min_ssim);
  node.read("ignore_antialiasing", check.ignore_antialiasing);
  for (const Node& rect : node["ignore"].items()) check.ignore.push_back(rect.rect());
  for (const Node& output : node["outputs"].items())
    check.outputs.*checked_output_flags[output.word_index()] = true;
}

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

  image["tone_map"].read("curve", settings.tone_map.curve);
  image["tone_map"].read("exposure", settings.tone_map.exposure);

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

constinit const Type an_output = one_of(output_names);
constinit const Type a_target = record_of(target_record);
constinit const Record exposure_record{"exposure", exposure_keys};
constinit const Record stereo_record{.name = "stereo", .keys = stereo_keys, .shorthand = "mode"};
constinit const Record check_record{"check", check_keys};

void read_outputs(const Node& top_level, Scene& scene) {
  for (const Node& output : top_level["outputs"].items())
    scene.outputs.*output_flags[output.word_index()] = true;
  read_targets(top_level["targets"], scene);
  top_level.read("exposure", scene.exposure, read_exposure);
  top_level.read("stereo", scene.stereo, read_stereo);
  read_check(top_level["check"], scene.check);
}

}  // namespace rastr::scene_format
