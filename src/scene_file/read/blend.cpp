#include "scene_file/read/blend.h"

namespace rastr::scene_format {
namespace {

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
    {"equation", one_of(blend_equations), "", "Joins the two. Left out: as for colour."},
};
constexpr Record alpha_blend_record{"alpha_blend", alpha_blend_keys};

constexpr Key blend_keys[] = {
    {"src", one_of(blend_factors), R"("one")", "Multiplies the fragment's colour."},
    {"dst", one_of(blend_factors), R"("zero")", "Multiplies the buffer's colour."},
    {"equation", one_of(blend_equations), R"("add")", "Joins the two. min and max ignore the factors."},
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

constinit const Record blend_record{"blend", blend_keys};

BlendState read_blend(const Node& node) {
  BlendState blend;
  blend.rgb = read_blend_function(node, {});
  blend.alpha = read_blend_function(node["alpha"], blend.rgb);
  node.read("color", blend.color);
  return blend;
}

}  // namespace rastr::scene_format
