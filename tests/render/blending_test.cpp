#include "support/drawing.h"

namespace rastr::testing {
namespace {

std::string layer(DVec4 color, const std::string& state = "{}", double z = 0) {
  return with(R"({"mesh": $, "material": {"shading": "unlit", "color": $}, "state": $})",
              {rectangle(0, 0, 8, 8, z), color, state});
}

DVec4 merged(DVec4 background, const std::string& objects, Edits edits = {}) {
  edits.push_back({"/image/background", Text(background).json});
  return Drawing(canvas(1, 1, with(R"("objects": [$])", {objects})), edits).at(0, 0);
}

const Edits in_srgb = {{"/image/color_space", "srgb"}};
constexpr DVec4 incoming(0.8, 0.2, 0.4, 0.6);
constexpr DVec4 present(0.2, 0.6, 1, 0.8);

TEST(Blending, GivesTheWorkedValues) {
  const char* state =
      R"({"blend": {"src": "src_alpha", "dst": "one_minus_src_alpha"}, "depth": {"test": false}})";
  const std::string yellow = layer({1, 1, 0, 0.8}, state);
  const std::string cyan = layer({0, 1, 1, 0.8}, state);
  EXPECT_TRUE(is_color(merged(DVec4(0), yellow + "," + cyan), {0.16, 0.96, 0.8, 0.768}));
  EXPECT_TRUE(is_color(merged(DVec4(0), cyan + "," + yellow), {0.8, 0.96, 0.16, 0.768}));
}

TEST(Blending, HasEveryFactorOnBothSides) {
  const DVec4 constant(0.1, 0.9, 0.3, 0.7);
  const DVec4 second(0.5, 0.25, 0.75, 0.35);
  std::vector<std::pair<std::string, DVec4>> factors = {
      {"zero", DVec4(0)}, {"one", DVec4(1)}, {"src_alpha_saturate", {0.2, 0.2, 0.2, 1}}};
  for (const auto& [name, color] :
       {std::pair{"src", incoming}, {"dst", present}, {"constant", constant}, {"src1", second}}) {
    factors.insert(factors.end(), {{with("$_color", {name}), color},
                                   {with("one_minus_$_color", {name}), 1.0 - color},
                                   {with("$_alpha", {name}), DVec4(color.a)},
                                   {with("one_minus_$_alpha", {name}), DVec4(1 - color.a)}});
  }
  ASSERT_EQ(factors.size(), 19U);
  for (const auto& [name, factor] : factors) {
    const auto result = [&](const std::string& src, const std::string& dst) {
      return merged(
          present,
          layer(incoming, with(R"({"blend": {"src": "$", "dst": "$", "color": $}})", {src, dst, constant})),
          {{"/objects/0/material/second_color", Text(second).json}});
    };
    EXPECT_TRUE(is_color(result(name, "zero"), incoming * factor)) << name;
    EXPECT_TRUE(is_color(result("zero", name), present * factor)) << name;
  }
}

TEST(Blending, HasEveryEquationAndASeparateAlpha) {
  const DVec4 s = incoming * incoming.a;
  const DVec4 d = present * present.a;
  const std::pair<const char*, DVec4> cases[] = {{"add", s + d},
                                                 {"subtract", s - d},
                                                 {"reverse_subtract", d - s},
                                                 {"min", glm::min(incoming, present)},
                                                 {"max", glm::max(incoming, present)}};
  for (const auto& [equation, expected] : cases) {
    const std::string blend =
        with(R"({"src": "src_alpha", "dst": "dst_alpha", "equation": "$"})", {equation});
    EXPECT_TRUE(is_color(merged(present, layer(incoming, with(R"({"blend": $})", {blend}))), expected))
        << equation;
    EXPECT_TRUE(is_color(merged(present, layer(incoming, with(R"({"blend": {"alpha": $}})", {blend}))),
                         {DVec3(incoming), expected.a}))
        << equation;
  }
}

TEST(Blending, IsInLinearLightUnderSrgb) {
  DVec4 expected(1);
  for (int c = 0; c < 3; ++c)
    expected[c] = srgb_encoded(0.6 * srgb_decoded(incoming[c]) + 0.4 * srgb_decoded(present[c]));
  EXPECT_TRUE(is_color(merged({DVec3(present), 1}, layer(incoming), in_srgb), expected));
}

TEST(Blending, SrgbFilesGetStraightAlpha) {
  EXPECT_TRUE(is_color(merged(DVec4(0), layer(incoming), in_srgb), incoming));
  EXPECT_TRUE(is_color(merged(present, "", in_srgb), present));
  DVec4 expected(0.6 + 0.4 * 0.8);
  for (int c = 0; c < 3; ++c)
    expected[c] =
        srgb_encoded((0.6 * srgb_decoded(incoming[c]) + 0.4 * 0.8 * srgb_decoded(present[c])) / expected.a);
  EXPECT_TRUE(is_color(merged(present, layer(incoming), in_srgb), expected));
}

TEST(Blending, EverySrgbByteSurvives) {
  std::string objects;
  for (int i = 0; i < 256; ++i) {
    append(objects, with(R"({"mesh": $, "material": {"shading": "unlit", "color": $}})",
                         {rectangle(i, 0, i + 1, 1), grey(i / 255.0)}));
  }
  const std::string json = canvas(256, 1, with(R"("objects": [$])", {objects}));
  for (const char* samples : {"1", "4"}) {
    EXPECT_TRUE(follows(
        Drawing(json, {in_srgb[0], {"/image/antialias", samples}}),
        [](DVec2 p) { return grey((p.x - 0.5) / 255); }, 0.01));
  }
}

TEST(Blending, OpaqueSurfacesWriteAlphaOne) {
  EXPECT_TRUE(is_color(merged(present, layer(incoming), {{"/objects/0/material/alpha_mode", "opaque"}}),
                       {DVec3(incoming), 1}));
}

TEST(Blending, ColourMaskKeepsChannels) {
  for (int mask = 0; mask < 16; ++mask) {
    std::string flags;
    DVec4 expected = present;
    for (int c = 0; c < 4; ++c) {
      append(flags, (mask >> c & 1) != 0 ? "true" : "false");
      if ((mask >> c & 1) != 0) expected[c] = incoming[c];
    }
    EXPECT_TRUE(is_color(
        merged(present, layer(incoming, with(R"({"blend": {}, "color_mask": [$]})", {flags}))), expected));
  }
}

TEST(LogicOps, ActOnTheOutputBytesAndOverrideBlending) {
  const glm::ivec4 s(0xcc, 0x35, 0xf0, 0x9c);
  const glm::ivec4 d(0xaa, 0x5c, 0x01, 0xc9);
  const std::pair<const char*, glm::ivec4> cases[] = {{"clear", s & 0},         {"and", s & d},
                                                      {"and_reverse", s & ~d},  {"copy", s},
                                                      {"and_inverted", ~s & d}, {"noop", d},
                                                      {"xor", s ^ d},           {"or", s | d},
                                                      {"nor", ~(s | d)},        {"equiv", ~(s ^ d)},
                                                      {"invert", ~d},           {"or_reverse", s | ~d},
                                                      {"copy_inverted", ~s},    {"or_inverted", ~s | d},
                                                      {"nand", ~(s & d)},       {"set", s | 255}};
  for (const auto& [name, bits] : cases) {
    const std::string object =
        layer(DVec4(s) / 255.0, with(R"({"logic_op": "$", "blend": {"src": "zero"}})", {name}));
    EXPECT_TRUE(is_color(merged(DVec4(d) / 255.0, object), DVec4(bits & 255) / 255.0)) << name;
    EXPECT_TRUE(is_color(merged(DVec4(d) / 255.0, object, in_srgb), DVec4(bits & 255) / 255.0)) << name;
  }
}

TEST(LogicOps, XorActsOnAlphaTooAndUndoesItself) {
  const DVec4 background = unit_color({0x33, 0x66, 0x99, 255});
  const std::string object =
      layer(unit_color({0xff, 0x0f, 0x55, 255}), R"({"logic_op": "xor", "depth": {"test": false}})");
  for (const Edits& edits : {Edits{}, in_srgb}) {
    EXPECT_EQ(merged(background, object, edits).a, 0);
    Edits masked = edits;
    masked.push_back({"/state/color_mask", "[true, true, true, false]"});
    EXPECT_TRUE(is_color(merged(background, object, masked), unit_color({0xcc, 0x69, 0xcc, 255})));
    EXPECT_TRUE(is_color(merged(background, with("$,$", {object, object}), edits), background));
  }
}

TEST(Dither, KeepsTheMeanWithTheTwoNearestLevels) {
  for (const int bits : {1, 3, 8}) {
    const double steps = (1 << bits) - 1;
    const Drawing drawing(
        canvas(8, 8, with(R"("objects": [$])", {layer(grey(0.37), with(R"({"dither": $})", {bits}))})));
    EXPECT_NEAR(drawing.total(0) / 64, 0.37, 1 / (128 * steps) + (bits == 3 ? 0.5 / 255 : 0)) << bits;
    for (const Rgba8 pixel : drawing.color.pixels) {
      const double level = pixel.r / 255.0 * steps;
      EXPECT_NEAR(level, std::round(level), 0.02);
      EXPECT_LT(std::abs(level - 0.37 * steps), 1);
    }
  }
}

TEST(Dither, HalfGreyIsACheckerboard) {
  const Drawing drawing(canvas(8, 8, with(R"("objects": [$])", {layer(grey(0.5), R"({"dither": 1})")})));
  EXPECT_TRUE(
      follows(drawing, [&](DVec2 p) { return grey(std::fmod(p.x + p.y - 1 + drawing.at(0, 0).r, 2)); }));
}

TEST(Transparency, GoesFarToNearAfterTheOpaqueAndWritesNoDepth) {
  std::string layers[] = {layer({1, 0, 0, 0.5}, "{}", 2), layer({0, 1, 0, 0.5}, "{}", 1), layer({0, 0, 1, 1}),
                          layer({1, 1, 1, 0.5}, "{}", -1)};
  std::sort(std::begin(layers), std::end(layers));
  do {
    EXPECT_TRUE(is_color(merged(DVec4(0), with("$,$,$,$", {layers[0], layers[1], layers[2], layers[3]})),
                         {0.5, 0.25, 0.25, 1}, 1));
  } while (std::next_permutation(std::begin(layers), std::end(layers)));
  const Drawing later(canvas(1, 1,
                             with(R"("passes": [{"objects": [$]}, {"objects": [$]}])",
                                  {layer({1, 0, 0, 0.5}, "{}", 2), layer({0, 0, 1, 1})})));
  EXPECT_TRUE(is_color(later.at(0, 0), {0, 0, 1, 1}));
}

TEST(Transparency, AnObjectWithItsOwnBlendStaysInPlaceAndWritesDepth) {
  EXPECT_TRUE(is_color(
      merged(DVec4(0), with("$,$", {layer(incoming, R"({"blend": {}})", 1), layer(grey(1))})), incoming));
}

TEST(Transparency, SortsTheTrianglesOfOneMesh) {
  for (const char* indices : {"[0,1,2, 3,4,5, 6,7,8]", "[6,7,8, 3,4,5, 0,1,2]", "[3,4,5, 0,1,2, 6,7,8]"}) {
    // The green one's middle is the nearest, but it leans away behind the red one.
    const std::string object =
        with(R"({"material": {"shading": "unlit", "color": [1, 1, 1, 0.5]}, "mesh": {"indices": $,
      "positions": [[0,0,2], [3,0,2], [0,3,2], [0,0,0], [30,0,9], [0,30,9], [0,0,-1], [3,0,-1], [0,3,-1]],
      "colors": [[1,0,0], [1,0,0], [1,0,0], [0,1,0], [0,1,0], [0,1,0], [0,0,1], [0,0,1], [0,0,1]]}})",
             {indices});
    EXPECT_TRUE(is_color(merged(grey(0), object), {0.5, 0.25, 0.125, 1}, 1)) << indices;
  }
}

TEST(Transparency, ASphereInsideAnotherLiesBetweenItsSides) {
  const char* sphere =
      R"({"mesh": {"shape": "sphere"}, "material": {"shading": "unlit", "color": $}, "transform": [{"scale": $}]})";
  const std::string outer = with(sphere, {"[1, 0, 0, 0.5]", 12});
  const std::string inner = with(sphere, {"[0, 1, 0, 0.5]", 6});
  for (const std::string& objects : {with("$,$", {outer, inner}), with("$,$", {inner, outer})})
    EXPECT_TRUE(is_color(merged(grey(0), objects), {0.5625, 0.375, 0, 1}, 1));
}

TEST(Transparency, ADenseMeshElsewhereLeavesTheOrderAlone) {
  // The green one's middle is the nearer, but it leans away behind the red one.
  const std::string pair = R"({"material": {"shading": "unlit", "color": [1, 1, 1, 0.5]}, "mesh": {
    "positions": [[0,0,2], [3,0,2], [0,3,2], [0,0,0], [30,0,9], [0,30,9]],
    "colors": [[1,0,0], [1,0,0], [1,0,0], [0,1,0], [0,1,0], [0,1,0]]}})";
  const std::string dense =
      R"({"mesh": {"shape": "sphere", "segments": 128}, "material": {"color": [1, 1, 1, 0.5]},
    "transform": [{"scale": [80, 80, 1]}, {"translate": [84, 84, 0]}]})";
  const Drawing drawing(canvas(128, 128, with(R"("objects": [$, $])", {pair, dense})));
  EXPECT_TRUE(is_color(drawing.at(0, 0), {0.5, 0.25, 0, 0.75}, 1));
}

}  // namespace
}  // namespace rastr::testing
