#include "support/drawing.h"

namespace rastr::testing {
namespace {

// Bit 0 is for less, bit 1 for equal and bit 2 for greater, as in OpenGL's numbering.
const char* const comparisons[] = {"never",   "less",     "equal",  "lequal",
                                   "greater", "notequal", "gequal", "always"};

std::string passed_of_three(int comparison) {
  std::string art;
  for (const int bit : {1, 2, 4}) art += (comparison & bit) != 0 ? '#' : '.';
  return art + " ";
}

// Three objects, a pixel each, that take `members` with $ replaced by one of the values.
std::string three_pixels(const std::string& members, DVec3 values) {
  std::string objects;
  for (int i = 0; i < 3; ++i)
    append(objects, with(R"({"mesh": $, $})", {rectangle(i, 0, i + 1, 1), with(members, {values[i]})}));
  return objects;
}

TEST(Fog, FollowsOpenGlsFormulas) {
  const struct {
    const char* settings;
    double (*shown)(double distance);
  } cases[] = {
      {R"("mode": "linear", "start": 4, "end": 15)",
       [](double d) { return std::clamp((15 - d) / 11, 0.0, 1.0); }},
      {R"("mode": "exp", "density": 0.12)", [](double d) { return std::exp(-0.12 * d); }},
      {R"("mode": "exp2", "density": 0.12)", [](double d) { return std::exp(-0.12 * d * 0.12 * d); }}};
  for (const auto& each : cases) {
    // The distance is x + 1.
    const Drawing drawing(canvas(18, 1,
                                 with(R"("objects": [{"mesh": "sheet", "material": "red",
      "transform": [{"shear": {"zx": -1}}, {"translate": [0, 0, 9]}], "state": {"fog": {"color": [0, 0.5, 1, 0], $}}}])",
                                      {each.settings})));
    EXPECT_TRUE(follows(drawing, [&](DVec2 p) {
      return glm::mix(DVec4(0, 0.5, 1, 1), DVec4(1, 0, 0, 1), each.shown(p.x + 1));
    })) << each.settings;
  }
}

TEST(AlphaTest, ComparesAlphaWithTheReference) {
  for (int i = 0; i < 8; ++i) {
    const Drawing drawing(canvas(
        3, 1,
        with(R"("state": {"alpha_test": {"func": "$", "ref": 0.5}}, "objects": [$])",
             {comparisons[i], three_pixels(R"("material": {"color": [1, 1, 1, $]})", {0.25, 0.5, 0.75})})));
    EXPECT_EQ(drawing.art(), passed_of_three(i)) << comparisons[i];
  }
}

TEST(AlphaTest, MaskDiscardsBelowTheCutoffAndLeavesNoTrace) {
  const Drawing drawing(canvas(
      3, 1,
      with(R"("outputs": ["stencil"], "objects": [{"state": {"stencil": {"zpass": "incr"}}, "children": [$]},
        {"mesh": "sheet", "material": "blue", "transform": [{"translate": [0, 0, -1]}]}])",
           {three_pixels(R"("material": {"shading": "unlit", "color": [1, 0, 0, $], "alpha_mode": "mask"})",
                         {0.49, 0.5, 0.75})})));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return p.x < 1 ? DVec4(0, 0, 1, 1) : DVec4(1, 0, 0, 1); }));
  EXPECT_EQ(drawing.stencil.at(0, 0), 0);
  EXPECT_EQ(drawing.stencil.at(1, 0), 1);
}

TEST(ClipPlanes, AreInWorldSpace) {
  const Drawing drawing(canvas(8, 8, R"("objects": [{"mesh": {"shape": "box"}, "material": "white",
    "transform": [{"scale": [-40, 30, 1]}, {"rotate": 30}, {"translate": [3, 1, 0]}],
    "state": {"clip_planes": [[1, 0, 0, -2], [-2, -2, 0, 19]]}}])"));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return DVec4(p.x > 2 && p.x + p.y < 9.5 ? 1 : 0); }));
}

TEST(Scissor, CountsFromTheBottomLeftOfThePicture) {
  const std::string json =
      canvas(40, 9, R"("passes": [{"state": {"scissor": [17, 2, 30, 3]}, "objects": [{"mesh": "sheet"}]}])");
  EXPECT_EQ(Drawing(json).box(), (Rect{17, 2, 23, 3}));
  EXPECT_EQ(Drawing(json, {{"/passes/0/viewport", "[10, 3, 11, 6]"}}).box(), (Rect{17, 3, 4, 2}));
  EXPECT_EQ(Drawing(json, {{"/passes/0/state/scissor", "[5, 5, 0, 2]"}}).total(), 0);
}

TEST(Stencil, ComparesTheReferenceWithTheBufferUnderTheMask) {
  for (int i = 0; i < 8; ++i) {
    const std::string members =
        with(R"("state": {"stencil": {"func": "$", "mask": 15, "ref": $}})", {comparisons[i], "$"});
    const Drawing drawing(canvas(3, 1,
                                 with(R"("passes": [{"clear": {"stencil": 133}, "objects": [$]}])",
                                      {three_pixels(members, {0xf4, 0x15, 0x06})})));
    EXPECT_EQ(drawing.art(), passed_of_three(i)) << comparisons[i];
  }
}

int stencil_left(int stored, const std::string& state, const char* transform = "[]") {
  return Drawing(canvas(1, 1,
                        with(R"("outputs": ["stencil"], "passes": [{"clear": {"stencil": $},
    "objects": [{"mesh": "sheet", "state": $, "transform": $}]}])",
                             {stored, state, transform})))
      .stencil.at(0, 0);
}

TEST(Stencil, RunsEachOperationOnItsOwnOutcomeOnly) {
  const struct {
    const char* operation;
    int stored, result;
  } cases[] = {{"keep", 9, 9},     {"zero", 9, 0},        {"replace", 9, 77},   {"incr", 9, 10},
               {"incr", 255, 255}, {"incr_wrap", 255, 0}, {"incr_wrap", 9, 10}, {"decr", 9, 8},
               {"decr", 0, 0},     {"decr_wrap", 0, 255}, {"decr_wrap", 9, 8},  {"invert", 9, 246}};
  const char* const outcomes[] = {"fail", "zfail", "zpass"};
  for (const auto& [operation, stored, result] : cases) {
    for (int key = 0; key < 3; ++key) {
      for (int outcome = 0; outcome < 3; ++outcome) {
        const std::string state = with(
            R"({"stencil": {"func": "$", "ref": 77, "$": "$"}, "depth": {"func": "$"}})",
            {outcome == 0 ? "never" : "always", outcomes[key], operation, outcome == 2 ? "less" : "never"});
        EXPECT_EQ(stencil_left(stored, state), key == outcome ? result : stored) << state;
      }
    }
  }
}

TEST(Stencil, WritesOnlyUnderTheWriteMask) {
  EXPECT_EQ(stencil_left(0xa5, R"({"stencil": {"zpass": "invert", "write_mask": 15}})"), 0xaa);
  EXPECT_EQ(stencil_left(0x0f, R"({"stencil": {"zpass": "incr", "write_mask": 15}})"), 0);
  EXPECT_EQ(stencil_left(0, R"({"stencil": {"zpass": "replace", "ref": 255, "mask": 1}})"), 255);
}

TEST(Stencil, BackFacesHaveTheirOwnState) {
  const char* state = R"({"stencil": {"zpass": "incr", "back": {"zpass": "decr"}}})";
  EXPECT_EQ(stencil_left(5, state), 6);
  EXPECT_EQ(
      stencil_left(5, state, R"([{"rotate": {"axis": [0, 1, 0], "angle": 180, "pivot": [0.5, 0, 0]}}])"), 4);
}

TEST(Depth, ComparesTheFragmentWithTheBuffer) {
  for (const char* bits : {"8", "16", "24", "float"}) {
    for (int i = 0; i < 8; ++i) {
      const Drawing drawing(
          canvas(
              3, 1,
              with(
                  R"("passes": [{"clear": {"depth": 0.25}, "state": {"depth": {"func": "$"}}, "objects": [$]}])",
                  {comparisons[i], three_pixels(R"("transform": [{"translate": [0, 0, $]}])", {6, 5, 4})})),
          {{"/image/depth_bits", bits}});
      EXPECT_EQ(drawing.art(), passed_of_three(i)) << comparisons[i] << " " << bits;
    }
  }
}

// Whether a green sheet at `z`, drawn second, shows over a red one at 0.
bool second_shows(double z, const char* first_depth, const char* second_depth, const Edits& edits = {}) {
  return Drawing(canvas(2, 2,
                        with(R"("objects": [{"mesh": "sheet", "material": "red", "state": {"depth": $}},
    {"mesh": $, "material": "green", "state": {"depth": $}}])",
                             {first_depth, rectangle(0, 0, 2, 2, z), second_depth})),
                 edits)
             .at(1, 1)
             .g == 1;
}

TEST(Depth, IsWrittenOnlyWithTheTestAndTheMask) {
  EXPECT_FALSE(second_shows(-1, "{}", "{}"));
  EXPECT_FALSE(second_shows(0, "{}", "{}"));
  EXPECT_TRUE(second_shows(-1, R"({"write": false})", "{}"));
  EXPECT_TRUE(second_shows(-1, R"({"test": false})", "{}"));
  EXPECT_TRUE(second_shows(-1, "{}", R"({"test": false})"));
}

// The window depth that the objects leave at pixel (1, 1), by bisection with a sheet whose range is one
// value.
double stored_depth(const std::string& objects, Edits edits = {}) {
  double low = 0;
  double high = 1;
  edits.emplace_back();
  for (int i = 0; i < 16; ++i) {
    const double middle = (low + high) / 2;
    edits.back() = {"/objects/-",
                    with(R"({"mesh": $, "material": "green", "state": {"depth": {"range": [$, $]}}})",
                         {rectangle(-99, -99, 99, 99), middle, middle})};
    const Drawing drawing(canvas(3, 3, with(R"("objects": [{"material": "red", $}])", {objects})), edits);
    (drawing.at(1, 1).g == 1 ? low : high) = middle;
  }
  return low;
}

TEST(Depth, RangeMapsNearAndFar) {
  const auto depth = [](const char* range) {
    return stored_depth(
        with(R"("mesh": $, "state": {"depth": {"range": $}})", {rectangle(0, 0, 3, 3, 5), range}));
  };
  EXPECT_NEAR(depth("[0, 1]"), 0.25, 1e-4);
  EXPECT_NEAR(depth("[0.2, 0.6]"), 0.3, 1e-4);
  EXPECT_NEAR(depth("[1, 0]"), 0.75, 1e-4);
}

TEST(Depth, OffsetIsFactorTimesSlopePlusUnits) {
  // Depth falls by 0.1 a pixel, to 0.35 at the centre.
  const char* slope =
      R"("mesh": "sheet", "transform": [{"shear": {"zx": 2}}], "state": {"depth": {"offset": $}})";
  EXPECT_NEAR(stored_depth(with(slope, {"[0, 0]"})), 0.35, 1e-4);
  EXPECT_NEAR(stored_depth(with(slope, {"[1.5, 0]"})), 0.5, 1e-4);
  EXPECT_NEAR(stored_depth(with(slope, {"[-2, 0]"})), 0.15, 1e-4);
  for (const char* bits : {"8", "16", "24", "float"}) {
    EXPECT_TRUE(second_shows(0, "{}", R"({"offset": [0, -1]})", {{"/image/depth_bits", bits}})) << bits;
    EXPECT_FALSE(
        second_shows(0, "{}", R"({"offset": [0, 1], "func": "lequal"})", {{"/image/depth_bits", bits}}))
        << bits;
  }
}

TEST(Depth, ResolvesOneStepOfItsBits) {
  for (const int bits : {8, 16}) {
    // The first sheet lies halfway between two values, so it is moved onto one.
    const double step = 20.0 / ((1 << bits) - 1);
    const Edits edits = {{"/image/depth_bits", Text(bits).json},
                         {"/meshes/sheet", rectangle(0, 0, 2, 2, step / 2)}};
    EXPECT_FALSE(second_shows(0.9 * step, "{}", "{}", edits)) << bits;
    EXPECT_TRUE(second_shows(1.1 * step, "{}", "{}", edits)) << bits;
  }
  EXPECT_TRUE(second_shows(1e-5, "{}", "{}", {{"/image/depth_bits", "24"}}));
}

TEST(Depth, IsHyperbolicInPerspectiveAndEvenInAWBuffer) {
  const std::string wall =
      with(R"("mesh": $, "transform": [{"shear": {"zx": 0.5}}, {"translate": [0, 0, 4]}])",
           {rectangle(-5, -9, 5, 9)});
  Edits edits = {{"/camera/projection", R"({"near": 2, "far": 18})"}};
  EXPECT_NEAR(stored_depth(wall, edits), (1 / 2.0 - 1 / 6.0) / (1 / 2.0 - 1 / 18.0), 2e-4);
  edits.push_back({"/image/depth_buffer", "w"});
  EXPECT_NEAR(stored_depth(wall, edits), (6 - 2) / 16.0, 2e-4);
}

}  // namespace
}  // namespace rastr::testing
