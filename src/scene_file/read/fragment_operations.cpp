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

constexpr Key alpha_test_keys[] = {
    {"func", one_of(comparisons), R"("greater")", "Compares the fragment's alpha with ref."},
    {"ref", a_share, "0", "The alpha to compare with."},
};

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

BlendFunction read_blend_function(const Node& node, BlendFunction function) {
  node.read("src", function.src);
  node.read("dst", function.dst);
  node.read("equation", function.equation);
  return function;
}

}  // namespace

constinit const Record depth_record{"depth", depth_keys};
constinit const Record stencil_record{"stencil", stencil_face_keys, stencil_keys};
constinit const Record alpha_test_record{"alpha_test", alpha_test_keys};

DepthState read_depth(const Node& node) {
  DepthState depth;
  node.read("test", depth.test);
  node.read("func", depth.func);
  node.read("write", depth.write);
  node.read("range", depth.range);
  node.read("offset", depth.offset);
  return depth;
}

StencilState read_stencil(const Node& node) {
  const StencilFace front = read_stencil_face(node, {});
  return {front, read_stencil_face(node["back"], front)};
}

AlphaTest read_alpha_test(const Node& node) {
  AlphaTest test;
  node.read("func", test.func);
  node.read("ref", test.ref);
  return test;
}

constinit const Record blend_record{"blend", blend_keys};

BlendState read_blend(const Node& node) {
  BlendState blend;
  blend.rgb = read_blend_function(node, {});
  blend.alpha = read_blend_function(node["alpha"], blend.rgb);
  node.read("color", blend.color);
  return blend;
}

}  // namespace rastr::scene_format
