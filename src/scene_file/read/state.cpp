#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view comparisons[] = {"never",   "less",     "equal",  "lequal",
                                            "greater", "notequal", "gequal", "always"};

constexpr Key depth_keys[] = {
    {"test", a_flag, "true", "Without the test, depth is not written either."},
    {"func", one_of(comparisons), R"("less")", "Compares the fragment's depth with the buffer's."},
    {"write", a_flag, "true", "Store the depth of fragments that pass."},
    {"range", list_of(a_share, 2, 2), "[0, 1]", "The window depths of the near and far planes."},
    {"offset", two_numbers, "[0, 0]", "Polygon offset: [factor, units]. Negative is nearer."},
};
constexpr Record depth_record{"depth", depth_keys};

DepthState read_depth(const Node& node) {
  DepthState depth;
  node.read("test", depth.test);
  node.read("func", depth.func);
  node.read("write", depth.write);
  node.read("range", depth.range);
  node.read("offset", depth.offset);
  return depth;
}

constexpr std::string_view stencil_ops[] = {"keep",      "zero", "replace",   "incr",
                                            "incr_wrap", "decr", "decr_wrap", "invert"};

constexpr Key stencil_face_keys[] = {
    {"func", one_of(comparisons), R"("always")",
     "Compares ref with the buffer's value, after both are ANDed with mask."},
    {"ref", a_byte, "0", "The value to compare with, and to write for replace."},
    {"mask", a_byte, "255", "The bits that are compared."},
    {"write_mask", a_byte, "255", "The bits that may change."},
    {"fail", one_of(stencil_ops), R"("keep")", "What to do when the stencil test fails."},
    {"zfail", one_of(stencil_ops), R"("keep")", "What to do when it passes and the depth test fails."},
    {"zpass", one_of(stencil_ops), R"("keep")", "What to do when both pass."},
};
constexpr Record stencil_back_record{"stencil_back", stencil_face_keys};
constexpr Key stencil_keys[] = {
    {"back", record_of(stencil_back_record), "", "The keys that differ for back faces."},
};
constexpr Record stencil_record{"stencil", stencil_face_keys, stencil_keys};

StencilFace read_stencil_face(const Node& node, StencilFace face) {
  node.read("func", face.func);
  node.read("ref", face.ref);
  node.read("mask", face.mask);
  node.read("write_mask", face.write_mask);
  node.read("fail", face.fail);
  node.read("zfail", face.zfail);
  node.read("zpass", face.zpass);
  return face;
}

StencilState read_stencil(const Node& node) {
  const StencilFace front = read_stencil_face(node, {});
  return {front, read_stencil_face(node["back"], front)};
}

constexpr Key alpha_test_keys[] = {
    {"func", one_of(comparisons), R"("greater")", "Compares the fragment's alpha with ref."},
    {"ref", a_share, "0", "The alpha to compare with."},
};
constexpr Record alpha_test_record{"alpha_test", alpha_test_keys};

AlphaTest read_alpha_test(const Node& node) {
  AlphaTest test;
  node.read("func", test.func);
  node.read("ref", test.ref);
  return test;
}

constexpr std::string_view blend_equations[] = {"add", "subtract", "reverse_subtract", "min", "max"};
constexpr std::string_view blend_factors[] = {"zero",
                                              "one",
                                              "src_color",
                                              "one_minus_src_color",
                                              "dst_color",
                                              "one_minus_dst_color",
                                              "src_alpha",
                                              "one_minus_src_alpha",
                                              "dst_alpha",
                                              "one_minus_dst_alpha",
                                              "constant_color",
                                              "one_minus_constant_color",
                                              "constant_alpha",
                                              "one_minus_constant_alpha",
                                              "src1_color",
                                              "one_minus_src1_color",
                                              "src1_alpha",
                                              "one_minus_src1_alpha",
                                              "src_alpha_saturate"};

constexpr Key alpha_blend_keys[] = {
    {"src", one_of(blend_factors), "", "Multiplies the fragment's alpha. Left out: as for colour."},
    {"dst", one_of(blend_factors), "", "Multiplies the buffer's alpha. Left out: as for colour."},
    {"equation", one_of(blend_equations), "", "How the two products are combined. Left out: as for colour."},
};
constexpr Record alpha_blend_record{"alpha_blend", alpha_blend_keys};

constexpr Key blend_keys[] = {
    {"src", one_of(blend_factors), R"("one")", "Multiplies the fragment's colour."},
    {"dst", one_of(blend_factors), R"("zero")", "Multiplies the buffer's colour."},
    {"equation", one_of(blend_equations), R"("add")",
     "How the two products are combined. min and max ignore the factors."},
    {"color", a_color, "[0, 0, 0, 0]", "The colour of the constant factors."},
    {"alpha", record_of(alpha_blend_record), "", "Other factors or another equation for alpha."},
};
constexpr Record blend_record{"blend", blend_keys};

BlendFunction read_blend_function(const Node& node, BlendFunction function) {
  node.read("src", function.src);
  node.read("dst", function.dst);
  node.read("equation", function.equation);
  return function;
}

BlendState read_blend(const Node& node) {
  BlendState blend;
  blend.rgb = read_blend_function(node, {});
  blend.alpha = read_blend_function(node["alpha"], blend.rgb);
  node.read("color", blend.color);
  return blend;
}

constexpr std::string_view fog_modes[] = {"linear", "exp", "exp2"};
constexpr Key fog_keys[] = {
    {"mode", one_of(fog_modes), "",
     "How fog grows with distance. Left out: linear with start or end, else exp."},
    {"color", a_color, R"("#000000")", "What far things fade to."},
    {"density", not_negative, "1", "For exp and exp2."},
    {"start", a_number, "0", "For linear: the distance at which fog begins."},
    {"end", a_number, "1", "For linear: the distance at which it hides everything."},
};
constexpr Record fog_record{"fog", fog_keys};

constexpr Type a_blend = off | record_of(blend_record);
constexpr Type a_color_mask = list_of(a_flag, 4, 4);

constexpr Key target_state_keys[] = {
    {"blend", a_blend, "false", "This target's blending."},
    {"color_mask", a_color_mask, "[true, true, true, true]", "The channels of this target that are written."},
};
constexpr Record target_state_record{"target_state", target_state_keys};
constexpr Type a_target_state = record_of(target_state_record);

constexpr std::string_view cull_sides[] = {"none", "back", "front"};
constexpr std::string_view windings[] = {"ccw", "cw"};
constexpr std::string_view polygon_modes[] = {"fill", "line", "point"};
constexpr std::string_view interpolations[] = {"perspective", "affine"};
constexpr std::string_view point_units[] = {"pixels", "world"};
constexpr std::string_view line_steppings[] = {"bresenham", "dda"};
constexpr std::string_view logic_ops[] = {
    "clear", "and",   "and_reverse", "copy",       "and_inverted",  "noop",        "xor",  "or",
    "nor",   "equiv", "invert",      "or_reverse", "copy_inverted", "or_inverted", "nand", "set"};

constexpr Key state_keys[] = {
    {"cull", one_of(cull_sides), R"("none")",
     "Which side of faces is culled. Left out: none, except the back faces of a single-sided material."},
    {"front_face", one_of(windings), R"("ccw")", "The winding of a front face in the picture."},
    {"clip_planes", off | list_of(four_numbers, 0, max_clip_planes), "[]",
     "World-space planes [a, b, c, d]. Each keeps a x + b y + c z + d >= 0."},
    {"polygon_mode", one_of(polygon_modes), R"("fill")", "Draw faces, their edges or their corners."},
    {"interpolation", one_of(interpolations), R"("perspective")",
     "affine interpolates in the picture's plane, and so warps textures."},
    {"point_size", above_zero, "1", "The width of a point."},
    {"point_units", one_of(point_units), R"("pixels")", "What point sizes are measured in."},
    {"point_smooth", a_flag, "false", "Round, anti-aliased points."},
    {"line_width", above_zero, "1", "In pixels."},
    {"line_stepping", one_of(line_steppings), R"("bresenham")", "How a line picks its pixels."},
    {"line_smooth", a_flag, "false", "Anti-aliased lines."},
    {"fog", off | record_of(fog_record), "false", "Fades colours with distance."},
    {"alpha_test", off | record_of(alpha_test_record), "false", "Discards fragments by their alpha."},
    {"scissor", off | a_rect, "false", "Draw only inside [x, y, width, height], from the bottom left."},
    {"stencil", off | record_of(stencil_record), "false", "The stencil test and what it writes."},
    {"depth", record_of(depth_record), "", "The depth test and what it writes."},
    {"blend", a_blend, "false",
     "Blends as OpenGL does. The object is then drawn in list order, and not sorted with the transparent "
     "ones."},
    {"dither", a_flag | whole(1, 8), "false", "Ordered dithering to this many bits per channel. true is 8."},
    {"logic_op", off | one_of(logic_ops), "false",
     "Combines the fragment's and the buffer's 8-bit values bitwise, instead of blending."},
    {"color_mask", a_color_mask, "[true, true, true, true]",
     "Whether red, green, blue and alpha are written."},
    {"targets", table_of(a_target_state), "{}",
     "By target name: its own blend and color_mask, in place of those here."},
};

Fog read_fog(const Node& node) {
  Fog fog;
  if (node.has("start") || node.has("end")) fog.mode = FogMode::linear;
  node.read("mode", fog.mode);
  node.read("color", fog.color);
  if (fog.mode == FogMode::linear) {
    node.read("start", fog.start);
    node.read("end", fog.end);
    if (fog.start == fog.end) node.fail("start and end must differ");
  } else {
    node.read("density", fog.density);
  }
  node.refuse_unread("on " + std::string(fog_modes[static_cast<int>(fog.mode)]) + " fog", node["mode"]);
  return fog;
}

void read_color_mask(const Node& list, ColorMask& mask) {
  for (size_t i = 0; i < list.size(); ++i) mask[i] = list.at(i).as<bool>();
}

void read_target_states(const Node& table, State& state, const Reading& reading) {
  state.targets.clear();
  for (const auto& [name, node] : table.entries()) {
    reading.check_target(name, node);
    TargetState& target = state.targets[std::string(name)];
    node.read("blend", target.blend, read_blend);
    read_color_mask(node["color_mask"], target.color_mask);
  }
}

void read_rasterization(const Node& node, State& state) {
  node.read("cull", state.cull);
  state.cull_is_given = state.cull_is_given || node.has("cull");
  node.read("front_face", state.front_face);
  if (const Node planes = node["clip_planes"]) {
    state.clip_planes.clear();
    for (const Node& plane : planes.items()) state.clip_planes.push_back(plane.as<DVec4>());
  }
  node.read("polygon_mode", state.polygon_mode);
  node.read("interpolation", state.interpolation);
  node.read("point_units", state.point_units);
  node.read("point_size", state.point_size);
  if (const Node size = node["point_size"]; size && state.point_units == PointUnits::pixels) pixel_size(size);
  node.read("point_smooth", state.point_smooth);
  if (const Node width = node["line_width"]) state.line_width = pixel_size(width);
  node.read("line_stepping", state.line_stepping);
  node.read("line_smooth", state.line_smooth);
}

void read_fragment_operations(const Node& node, const Layout& layout, State& state) {
  node.read("fog", state.fog, read_fog);
  node.read("alpha_test", state.alpha_test, read_alpha_test);
  node.read("scissor", state.scissor, [&](const Node& rect) { return layout.place(rect); });
  node.read("stencil", state.stencil, read_stencil);
  if (const Node depth = node["depth"]) state.depth = read_depth(depth);
  node.read("blend", state.blend, read_blend);
  if (const Node dither = node["dither"])
    state.dither_bits = dither.as<int>() * (dither.is(Json::Kind::boolean) ? 8 : 1);
  node.read("logic_op", state.logic_op);
  read_color_mask(node["color_mask"], state.color_mask);
}

}  // namespace

constinit const Record state_record{"state", state_keys};

StatePtr read_state(const Node& node, const StatePtr& inherited, const Reading& reading) {
  if (!node) return inherited;
  auto state = std::make_shared<State>(*inherited);
  read_rasterization(node, *state);
  read_fragment_operations(node, reading.layout, *state);
  if (const Node targets = node["targets"]) read_target_states(targets, *state, reading);
  return state;
}

float pixel_size(const Node& size) {
  if (size.number() > max_point_or_line_size) size.fail("a point or line is at most 4096 pixels wide");
  return size.as<float>();
}

}  // namespace rastr::scene_format
