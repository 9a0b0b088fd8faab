#include <algorithm>

#include "support/drawing.h"

namespace rastr::testing {
namespace {

// A sheet over the whole canvas whose z is base + slope.x * x + slope.y * y.
struct Pane {
  DVec4 color;
  double base;
  DVec2 slope;

  double z_at(DVec2 p) const { return base + glm::dot(slope, p); }
  std::string object(double size, const char* state = "{}") const {
    const auto corner = [&](double x, double y) { return DVec3(x, y, z_at({x, y})); };
    return with(R"({"mesh": {"primitive": "triangle_fan", "positions": [$, $, $, $]},
      "material": {"shading": "unlit", "color": $}, "state": $})",
                {corner(0, 0), corner(size, 0), corner(size, size), corner(0, size), color, state});
  }
};

std::vector<Pane> random_panes(int count, double size, double alpha) {
  Dice dice(count);
  std::vector<Pane> panes;
  panes.reserve(count);
  for (int i = 0; i < count; ++i) {
    const DVec4 color(dice.within(DVec3(0), DVec3(1)), alpha);
    const DVec3 shape = dice.within(DVec3(-3), DVec3(3));
    panes.push_back({color, shape.z, DVec2(shape) / size});
  }
  return panes;
}

Drawing draw_panes(const std::vector<Pane>& panes, int size, Edits edits = {}, const char* state = "{}") {
  std::string objects;
  for (const Pane& pane : panes) append(objects, pane.object(size, state));
  edits.insert(edits.end(), {{"/image/color_space", R"("srgb")"}, {"/image/background", R"("#000000")"}});
  return Drawing(canvas(size, size, with(R"("objects": [$])", {objects})), edits);
}

// Nothing where two panes are too close to call and that could show.
std::optional<DVec4> composited(std::vector<Pane> panes, DVec2 p) {
  std::ranges::sort(panes, {}, [&](const Pane& pane) { return pane.z_at(p); });
  DVec4 sum(0, 0, 0, 1);
  for (size_t i = 0; i < panes.size(); ++i) {
    if (i > 0 && i + 24 > panes.size() && panes[i].z_at(p) - panes[i - 1].z_at(p) < 2e-3) return std::nullopt;
    for (int c = 0; c < 3; ++c) sum[c] = glm::mix(sum[c], srgb_decoded(panes[i].color[c]), panes[i].color.a);
  }
  return DVec4(srgb_encoded(sum.r), srgb_encoded(sum.g), srgb_encoded(sum.b), 1);
}

TEST(ExactTransparency, FacesThatCutEachOtherAreInOrderAtEveryPixel) {
  // The larger counts overflow a tile's memory, and take the other sort.
  for (const auto& [count, size] : {std::pair(2, 40), {7, 40}, {33, 40}, {400, 96}}) {
    const std::vector<Pane> panes = random_panes(count, size, 0.3);
    EXPECT_TRUE(follows(
        draw_panes(panes, size), [&](DVec2 p) { return composited(panes, p); }, 1))
        << count;
  }
}

TEST(ExactTransparency, ABlendedSurfaceOfAlphaOneLooksOpaque) {
  std::vector<Pane> panes = random_panes(6, 40, 1);
  for (const char* antialias :
       {"4", R"({"samples": 8, "shading": "sample"})", R"({"samples": 5, "pattern": "jitter"})"}) {
    Edits blended{{"/image/antialias", antialias}};
    for (size_t i = 0; i < panes.size(); ++i)
      blended.push_back({"/objects/" + std::to_string(i) + "/material/alpha_mode", R"("blend")"});
    EXPECT_GT(decibels_between(draw_panes(panes, 40, blended), draw_panes(panes, 40, {blended[0]})), 60)
        << antialias;
  }
}

TEST(ExactTransparency, FacesInOnePlaneKeepTheirOrder) {
  const Pane red{{1, 0, 0, 0.5}, -2, {0.0713, 0.0291}};
  const Pane green{{0, 1, 0, 0.5}, -2, red.slope};
  // The larger pane has the nearer middle, and other corners, so its depths round differently.
  const Drawing drawing(canvas(40, 40, with(R"("objects": [$, $])", {red.object(40), green.object(53.37)})));
  EXPECT_TRUE(follows(
      drawing, [](DVec2 /*p*/) { return DVec4(0.25, 0.5, 0, 0.75); }, 1));
}

TEST(ExactTransparency, KeepsMasksAndTheAlphaTest) {
  const std::vector<Pane> panes = random_panes(5, 40, 0.4);
  const Drawing masked = draw_panes(panes, 40, {}, R"({"color_mask": [true, false, true, true]})");
  EXPECT_TRUE(follows(
      masked,
      [&](DVec2 p) {
        const std::optional<DVec4> color = composited(panes, p);
        return color ? std::optional(*color * DVec4(1, 0, 1, 1)) : color;
      },
      1));
  EXPECT_EQ(draw_panes(panes, 40, {}, R"({"alpha_test": {"func": "greater", "ref": 0.5}})").total(0), 0);
}

TEST(ExactTransparency, CountsEachFragmentOnceInTheStencilWhenTilesAreSplit) {
  const Drawing drawing = draw_panes(random_panes(200, 256, 0.3), 256, {{"/outputs", R"(["stencil"])"}},
                                     R"({"stencil": {"zpass": "incr"}})");
  EXPECT_TRUE(std::ranges::all_of(drawing.stencil.pixels, [](uint8_t count) { return count == 200; }));
}

// Two squares back to back, as a file would have them: red faces +z, and green faces -z.
Scene back_to_back(bool other_diagonal, const char* eye) {
  const Scene parts =
      scene_of(with(R"({"image": {"width": 48, "height": 48}, "camera": {"eye": $}, "objects": [
    {"mesh": {"positions": [[-1,-1,0], [1,-1,0], [1,1,0], [-1,1,0]], "indices": $}, "material": {"shading": "unlit", "color": "#00ff00"}},
    {"mesh": {"positions": [[-1,-1,0], [1,-1,0], [1,1,0], [-1,1,0]], "indices": [0,1,2, 0,2,3]}, "material": {"shading": "unlit", "color": "#ff0000"}}]})",
                    {eye, other_diagonal ? "[3,1,0, 3,2,1]" : "[2,1,0, 3,2,0]"}));
  auto model = std::make_shared<Model>();
  model->format = "obj";
  for (const Object& object : parts.passes[0].objects)
    model->pieces.push_back({object.model->pieces[0].mesh, object.material});
  Scene scene = parts;
  scene.passes[0].objects.resize(1);
  scene.passes[0].objects[0].model = model;
  scene.passes[0].objects[0].material = nullptr;
  return scene;
}

TEST(Sides, OfTwoFacesBackToBackTheOneThatFacesTheCameraShows) {
  for (const bool other_diagonal : {false, true}) {
    const Drawing front(back_to_back(other_diagonal, "[1.3, 0.7, 3]"));
    const Drawing back(back_to_back(other_diagonal, "[1.3, 0.7, -3]"));
    EXPECT_GT(front.total(0), 500);
    EXPECT_EQ(front.total(1), 0);
    EXPECT_GT(back.total(1), 500);
    EXPECT_EQ(back.total(0), 0);
  }
}

TEST(Sides, ASingleSidedMaterialHidesItsBackUnlessTheStateSaysOtherwise) {
  const auto shown = [](const char* state) {
    return Drawing(
               canvas(
                   4, 4,
                   with(R"("objects": [{"mesh": "sheet", "material": {"single_sided": true}, "state": $}])",
                        {state})))
        .total();
  };
  EXPECT_EQ(shown("{}"), 16);
  EXPECT_EQ(shown(R"({"front_face": "cw"})"), 0);
  EXPECT_EQ(shown(R"({"front_face": "cw", "cull": "none"})"), 16);
}

}  // namespace

}  // namespace rastr::testing
