#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view texture_sources[] = {"file", "pixels", "ramp", "slices", "frames", "procedural"};
constexpr std::string_view procedural_patterns[] = {"checker", "grid", "gradient", "noise", "wood", "marble"};
constexpr std::string_view texture_filters[] = {"nearest",         "bilinear",  "nearest_mipmap",
                                                "bilinear_mipmap", "trilinear", "anisotropic"};
constexpr std::string_view wrap_modes[] = {"repeat", "mirror", "clamp", "border"};
constexpr std::string_view texture_mappings[] = {"uv",        "planar",      "face",   "box",   "cylindrical",
                                                 "spherical", "shrink_wrap", "object", "bounds"};
constexpr std::string_view mapping_axes[] = {"x", "y", "z"};
constexpr std::string_view texel_channels[] = {"r", "g", "b", "a"};
constexpr Type a_wrap = one_of(wrap_modes);

constexpr Key texture_keys[] = {
    {"file", a_path, "",
     "An image file, relative to the scene. A texture has one of file, pixels, ramp, slices, frames and "
     "procedural."},
    {"pixels", pixel_rows, "", "An inline image: rows of colours, the top row first."},
    {"ramp", list_of(a_ramp_stop, 2), "", "A gradient along u, as a list of colours or stops."},
    {"slices", list_of(a_slice, 1), "", "A 3D texture, as images of one size from w = 0 to 1."},
    {"frames", list_of(a_frame, 1), "",
     "An animated texture: images, or lists of slices, of which the scene's time selects the one shown."},
    {"duration", above_zero, "1", "For frames: the time of the last one."},
    {"procedural", one_of(procedural_patterns), "",
     "A generated pattern of two colours. It is three-dimensional with the object and bounds mappings."},
    {"colors", list_of(a_color, 2, 2), R"(["#000000", "#ffffff"])", "The pattern's two colours."},
    {"frequency", above_zero, "8",
     "The pattern's cells, rings or veins per unit of the texture coordinates."},
    {"line_width", a_share, "0.1", "For grid: the line's width as a fraction of a cell."},
    {"octaves", whole(1, 12), "4", "For noise, wood and marble: levels of finer detail."},
    {"turbulence", not_negative, "1", "For wood and marble: how far noise bends the pattern."},
    {"seed", a_uint32, "0", "For noise, wood and marble: picks the noise."},
    {"filter", one_of(texture_filters), R"("trilinear")", "How texels are mixed."},
    {"max_anisotropy", whole(1, 16), "16", "For the anisotropic filter: the largest number of samples."},
    {"lod_bias", between(-32, 32), "0", "Added to the mipmap level. Positive is blurrier."},
    {"wrap", a_wrap | list_of(a_wrap, 2, 3), "",
     "What lies outside 0 to 1: one mode, or one for each of u, v and w. Left out: clamp for ramps and "
     "volumes, else repeat."},
    {"border_color", a_color, "[0, 0, 0, 0]", "For the border wrap."},
    {"mapping", one_of(texture_mappings), "",
     "Where the coordinates come from. Left out: bounds for volumes, else uv."},
    {"axis", one_of(mapping_axes), R"("y")",
     "The axis of a planar, cylindrical, spherical or shrink_wrap mapping."},
    {"uv_set", whole(0, 1), "0", "For the uv mapping: which of a model's sets of coordinates."},
    {"transform", list_of(a_step), "[]", "Steps that transform the coordinates (u, v, w), applied in order."},
    {"channel", one_of(texel_channels), R"("r")",
     "The channel that a scalar map reads, such as a roughness map."},
};

Procedural read_procedural(const Node& node) {
  Procedural procedural;
  node.read("procedural", procedural.pattern);
  const Node colors = node["colors"];
  for (size_t i = 0; i < colors.size(); ++i) procedural.colors[i] = colors.at(i).color();
  const Pattern pattern = procedural.pattern;
  const bool veined = pattern == Pattern::wood || pattern == Pattern::marble;
  if (pattern != Pattern::gradient) node.read("frequency", procedural.frequency);
  if (pattern == Pattern::grid) node.read("line_width", procedural.line_width);
  if (veined) node.read("turbulence", procedural.turbulence);
  if (veined || pattern == Pattern::noise) {
    node.read("octaves", procedural.octaves);
    node.read("seed", procedural.seed);
  }
  return procedural;
}

// Returns whether the texture is a volume.
bool read_source(const Node& node, std::string_view source, Texture& texture, Reading& reading) {
  const Node value = node[source];
  if (source == "procedural") texture.procedural = read_procedural(node);
  if (source == "file" || source == "slices") texture.frames = {read_frame(value, reading)};
  if (source == "pixels") texture.frames = {read_pixels(value, reading)};
  if (source == "ramp") texture.frames = {read_ramp(value, reading)};
  if (source != "frames") return source == "slices";

  reading.assets.has_texture_frames = true;
  const bool volumes = value.at(0).is(Json::Kind::array);
  for (const Node& frame : value.items()) {
    if (frame.is(Json::Kind::array) != volumes)
      frame.fail("the frames must be all images or all lists of slices");
    texture.frames.push_back(read_frame(frame, reading));
  }
  node.read("duration", texture.duration);
  return volumes;
}

void read_wrap(const Node& node, Texture& texture) {
  const std::array<Wrap*, 3> wraps{&texture.wrap_u, &texture.wrap_v, &texture.wrap_w};
  for (size_t i = 0; i < wraps.size(); ++i) {
    if (node.is(Json::Kind::string)) *wraps[i] = node.as<Wrap>();
    if (i < node.size()) *wraps[i] = node.at(i).as<Wrap>();
  }
}

void read_sampling(const Node& node, Texture& texture, const Reading& reading) {
  node.read("filter", texture.filter);
  node.read("max_anisotropy", texture.max_anisotropy);
  read_wrap(node["wrap"], texture);
  node.read("border_color", texture.border_color);
  if (texture.filter != Filter::anisotropic)
    reading.warn_of_idle_keys(node, {"max_anisotropy"}, "filter", R"(without "filter": "anisotropic")");
  if (texture.wrap_u != Wrap::border && texture.wrap_v != Wrap::border && texture.wrap_w != Wrap::border)
    reading.warn_of_idle_keys(node, {"border_color"}, "wrap", R"(without "wrap": "border")");
}

void read_mapping(const Node& node, Texture& texture) {
  node.read("mapping", texture.mapping);
  const Mapping mapping = texture.mapping;
  if (mapping == Mapping::uv) node.read("uv_set", texture.uv_set);
  if (mapping == Mapping::planar || mapping == Mapping::cylindrical || mapping == Mapping::spherical ||
      mapping == Mapping::shrink_wrap) {
    node.read("axis", texture.axis);
  }
  texture.transform = read_transform(node["transform"]);
}

}  // namespace

constinit const Record texture_record{"texture", texture_keys};

TexturePtr read_texture(const Node& node, Reading& reading) {
  auto texture = std::make_shared<Texture>();
  const std::string_view source = node.which_of(texture_sources);
  const bool volume = read_source(node, source, *texture, reading);
  if (volume) texture->mapping = Mapping::bounds;
  if (volume || source == "ramp") texture->wrap_u = texture->wrap_v = texture->wrap_w = Wrap::clamp;

  if (!texture->procedural) read_sampling(node, *texture, reading);
  node.read("lod_bias", texture->lod_bias);
  read_mapping(node, *texture);
  node.read("channel", texture->channel);

  const std::string kind = source == "procedural" ? node[source].text() : std::string(source);
  const std::string mapping(texture_mappings[static_cast<int>(texture->mapping)]);
  node.refuse_unread("on a " + kind + " texture with the " + mapping + " mapping",
                     node[node.has_edited("mapping") ? "mapping" : "procedural"]);
  return texture;
}

}  // namespace rastr::scene_format
