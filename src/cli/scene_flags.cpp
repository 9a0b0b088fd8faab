#include <algorithm>
#include <array>

#include "cli/flags.h"
#include "formats/files/model_file.h"
#include "formats/text/text.h"
#include "math/color_text.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "scene/views.h"

namespace rastr {
namespace {

using Words = std::vector<std::string_view>;

// In Look's order.
Words look_words() {
  return {"studio", "clay", "technical", "photo", "drawing"};
}

// Those of the flags for a bare model that also apply under --scene.
constexpr auto template_flags =
    std::to_array<std::string_view>({"--scene", "--up", "--keep-strays", "--plate", "--entry", "--animation",
                                     "--variant", "--camera", "--model-lights"});

Words axis_words() {
  return {"x", "y", "z", "-x", "-y", "-z"};
}

// A shell takes an unquoted # for a comment, so it may be left out.
std::optional<std::string> read_color(const Arguments& arguments, std::string_view flag) {
  const std::optional<std::string> text = arguments.text(flag);
  if (!text) return std::nullopt;
  const std::optional<Color> color = color_from_text(*text);
  if (!color)
    reject_value(flag, "a colour: rrggbb, rrggbbaa, rgb, or a name such as white, black or transparent",
                 *text);
  return hex_text(*color);
}

ImageSize parse_size(const std::string& text) {
  const std::vector<std::string> sides = split(replace_all(text, "X", "x"), 'x');
  const int64_t width = integer_from_text(sides.front()).value_or(0);
  const int64_t height = integer_from_text(sides.back()).value_or(0);
  if (sides.size() > 2 || std::min(width, height) < 1 || std::max(width, height) > max_image_side) {
    reject_value("--size", "WxH or N, each from 1 to the limit of " + std::to_string(max_image_side), text);
  }
  return {static_cast<int>(width), static_cast<int>(height)};
}

// One direction, or a list of names.
std::vector<ViewChoice> parse_views(const std::string& text) {
  const std::vector<std::string> parts = split(text, ',');
  const std::optional<double> azimuth = number_from_text(parts.front());
  const std::optional<double> elevation = number_from_text(parts.back());
  if (parts.size() == 2 && azimuth && elevation) {
    if (std::abs(*elevation) > 90) reject_value("--view", "an elevation from -90 to 90", text);
    return {{"", *azimuth, *elevation}};
  }
  const Words names = names_in(named_views);
  std::vector<ViewChoice> views;
  for (const std::string& part : parts) {
    views.push_back({replace_all(part, "-", "_")});
    if (std::find(names.begin(), names.end(), views.back().name) == names.end()) {
      reject_value("--view", "AZIMUTH,ELEVATION or one of " + list_in_words(names), part);
    }
  }
  return views;
}

SceneEdit parse_edit(const std::string& text) {
  const size_t equals = text.find('=');
  if (!text.starts_with('/') || equals == std::string::npos) {
    reject_value("--set", "/json/pointer=VALUE, such as /image/width=640", text);
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

StudioOptions read_studio(const Arguments& arguments) {
  StudioOptions studio;
  if (const std::optional<std::string> sky = arguments.text("--environment")) {
    if (sky->empty()) reject_value("--environment", "an HDR or EXR file", *sky);
    studio.environment = to_utf8(absolute_path(*sky));
    studio.look = Look::photo;
  }
  if (const std::optional<size_t> look = arguments.choice("--look", look_words()))
    studio.look = static_cast<Look>(*look);
  if (const std::optional<size_t> axis = arguments.choice("--up", axis_words())) {
    DVec3 up(0);
    up[static_cast<int>(*axis % 3)] = *axis < 3 ? 1 : -1;
    studio.up = up;
  }
  studio.color = read_color(arguments, "--color");
  studio.ground_shadow = arguments.has("--ground-shadow");
  studio.grid = arguments.has("--grid");
  studio.edges = arguments.has("--edges");
  studio.wireframe = arguments.has("--wireframe");
  studio.dimensions = arguments.has("--dimensions");
  return studio;
}

}  // namespace

std::vector<SceneEdit> read_model_edits(const Arguments& arguments) {
  std::vector<SceneEdit> edits;
  if (const std::optional<std::string> plate = arguments.text("--plate")) {
    const int64_t number = integer_from_text(*plate).value_or(0);
    if (*plate != "all" && (number < 1 || number > int64_t{max_plates}))
      reject_value("--plate", "a plate's number from 1, or all", *plate);
    edits.push_back({"/meshes/model/plate", *plate == "all" ? *plate : std::to_string(number)});
  }
  if (const std::optional<std::string> entry = arguments.text("--entry"))
    edits.push_back({"/meshes/model/entry", quote_json(*entry)});
  for (const std::string key : {"animation", "variant"}) {
    if (const std::optional<std::string> choice = arguments.text("--" + key))
      edits.push_back({"/meshes/model/" + key, quote_json(*choice)});
  }
  if (const std::optional<std::string> camera = arguments.text("--camera")) {
    if (arguments.has("--view"))
      throw UsageError("--camera and --view both place the camera; give one of them");
    edits.push_back({"/camera", "{\"model\": " + quote_json(*camera) + "}"});
  }
  if (arguments.has("--model-lights")) {
    // They replace the look's lights, but not those that the user has chosen.
    if (!arguments.has("--scene") && !arguments.has("--environment")) edits.push_back({"/lights", "null"});
    edits.push_back({"/model_lights", "true"});
  }
  return edits;
}

FlagGroup scene_flags() {
  return {"Changing the scene",
          {{"--size", "WxH", "the image's size, or N for a square"},
           {"--samples", "N",
            "anti-aliasing samples per pixel, from 1 to " + std::to_string(max_samples_per_pixel)},
           {"--background",
            "COLOR",
            "the background: rrggbb, rrggbbaa, a CSS colour name, or transparent",
            {"white", "black", "grey", "transparent"}},
           {"--view", "VIEW",
            "look from this direction, and fit the camera to the scene: AZIMUTH,ELEVATION in degrees, or " +
                list_in_words(names_in(named_views)),
            names_in(named_views)},
           {"--time", "T", "the time in seconds, for keyframes, a model's animation and a texture's frames"},
           {"--set", "/POINTER=VALUE",
            "set a key of the scene, given as a JSON pointer; repeatable. A VALUE that is not JSON is taken "
            "as a string, and null removes the key"}}};
}

FlagGroup studio_flags() {
  return {
      "Showing a bare model",
      {{"--look", "LOOK", "the look: " + list_in_words(look_words()), look_words()},
       {"--environment", "FILE", "light the model with this HDR or EXR sky; the default look is then photo"},
       {"--up", "AXIS",
        "the model's up axis: " + list_in_words(axis_words()) +
            "; default: the file's own, or the usual one of its format, such as z for STL and 3MF",
        axis_words()},
       {"--plate", "N", "the plate of a slicer's project, from 1, or all; default 1", {"all"}},
       {"--entry", "NAME", "show only this model of a zip archive; default: all of them, side by side"},
       {"--animation", "X", "pose the model at --time in this animation, given by name or by index from 0"},
       {"--variant", "NAME", "use this material variant of the model"},
       {"--camera", "X", "look through one of the model's cameras, given by name or by index from 0"},
       {"--model-lights", "", "use the model's own lights"},
       {"--color", "COLOR", "the model's colour"},
       {"--ground-shadow", "", "draw a soft shadow under the model"},
       {"--grid", "", "draw a grid under the model, to show its scale"},
       {"--edges", "", "draw its sharp edges"},
       {"--wireframe", "", "draw the edges of all its faces"},
       {"--dimensions", "", "draw its width, height and depth as dimension lines"},
       {"--keep-strays", "",
        "keep far-off stray points and invisible parts, which are normally left out so that the model fills "
        "the picture"},
       {"--scene", "FILE", "put the model into this scene, as the mesh named \"model\""}}};
}

SceneOptions read_scene_options(const Arguments& arguments) {
  SceneOptions options;
  options.studio = read_studio(arguments);
  options.model_edits = read_model_edits(arguments);
  // A model's own camera is not fitted, so strays do it no harm.
  options.keeps_strays = arguments.has("--keep-strays") || arguments.has("--camera");
  options.models_only = arguments.has("--models-only");
  options.template_path = arguments.text("--scene").value_or("");
  for (const Flag& flag : studio_flags().flags) {
    if (!arguments.has(flag.name)) continue;
    options.model_flag = flag.name;
    if (arguments.has("--scene") && std::ranges::find(template_flags, flag.name) == template_flags.end()) {
      throw UsageError(options.model_flag +
                       " changes the built-in look, which --scene replaces; put it in that scene");
    }
  }
  if (const std::optional<int64_t> samples = arguments.integer("--samples", 1, max_samples_per_pixel)) {
    options.flag_edits.push_back({"/image/antialias/samples", std::to_string(*samples)});
  }
  if (const std::optional<std::string> color = read_color(arguments, "--background")) {
    options.flag_edits.push_back({"/image/background", quote_json(*color)});
  }
  if (const std::optional<double> time = arguments.number("--time", -1e9, 1e9)) {
    options.flag_edits.push_back({"/time", shortest_text(*time)});
  }
  for (const std::string& text : arguments.texts("--set")) options.user_edits.push_back(parse_edit(text));
  return options;
}

std::vector<Variant> read_variants(const Arguments& arguments) {
  std::vector<std::optional<ImageSize>> sizes;
  for (const std::string& list : arguments.texts("--size")) {
    for (const std::string& text : split(list, ',')) sizes.emplace_back(parse_size(text));
  }
  std::vector<std::optional<ViewChoice>> views;
  for (const std::string& list : arguments.texts("--view")) {
    for (const ViewChoice& view : parse_views(list)) views.emplace_back(view);
  }
  if (sizes.empty()) sizes.emplace_back();
  if (views.empty()) views.emplace_back();
  std::vector<Variant> variants;
  for (const std::optional<ViewChoice>& view : views) {
    for (const std::optional<ImageSize>& size : sizes) variants.push_back({size, view});
  }
  return variants;
}

Variant read_single_variant(const Arguments& arguments) {
  const std::vector<Variant> variants = read_variants(arguments);
  if (variants.size() > 1) throw UsageError("only one size and one view can be given here");
  return variants.front();
}

}  // namespace rastr
