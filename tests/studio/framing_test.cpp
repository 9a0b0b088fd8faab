#include "math/transform.h"
#include "platform/error.h"
#include "studio/studio.h"
#include "support/drawing.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

// A box from -0.5 to 0.5 that `placed` moves, as the text of an OBJ file. A flat one has only its +z side.
ModelPtr box_model(const DMat4& placed, bool flat = false) {
  std::string text;
  for (int i = 0; i < 8; ++i) {
    const DVec3 at = transform_point(placed, DVec3(i & 1, i >> 1 & 1, flat ? 0.5 : i >> 2) - 0.5);
    text += with("v $ $ $\n", {at.x, at.y, at.z});
  }
  text += flat ? "f 5 6 8 7\n" : "f 5 6 8 7\nf 1 3 4 2\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
  Loading context;
  return std::make_shared<const Model>(model_from({"box.obj", text}, context));
}

StudioOptions sized(int width, int height, Look look = Look::studio) {
  StudioOptions options;
  options.width = width;
  options.height = height;
  options.look = look;
  return options;
}

Scene studio_of(const ModelPtr& model, const StudioOptions& options, const Edits& edits = {}) {
  Loading context;
  return read_scene({"scene.json", {}, edits, {{"model", model}}, studio_scene(*model, "model", options)},
                    context);
}

void expect_filled_to_the_margin(const Scene& scene) {
  const Rect box = Drawing(scene).box();
  const DVec2 size(scene.image.width, scene.image.height);
  const DVec2 margin = size * scene.passes[0].camera.margin;
  const DVec2 before = DVec2(box.x, box.y) - margin;
  const DVec2 after = size - DVec2(box.x_end(), box.y_end()) - margin;
  SCOPED_TRACE(with("free beyond the margin: $ and $", {before, after}));
  // Lines along the outline reach a little further than it.
  EXPECT_GE(std::min({before.x, before.y, after.x, after.y}), -1.6);
  EXPECT_LE(std::min(before.x + after.x, before.y + after.y), 2);
}

TEST(Framing, FillsThePictureToTheMarginAndNeverCrops) {
  Loading context;
  const ModelPtr models[] = {model_at(bunny_path, 40, context), box_model(DMat4(1)),
                             box_model(scaling({20, 1, 1})), box_model(scaling({1, 20, 1})),
                             box_model(scaling({8, 1, 8}))};
  for (const ModelPtr& model : models) {
    for (const Look look : {Look::studio, Look::technical}) {
      expect_filled_to_the_margin(studio_of(model, sized(120, 70, look)));
      expect_filled_to_the_margin(studio_of(model, sized(70, 120, look)));
    }
  }
}

TEST(Framing, HoldsForEveryNamedView) {
  const ModelPtr model = box_model(rotation({1, 2, 3}, 25) * scaling({3, 1, 2}));
  for (const char* view :
       {"front", "left", "top", "bottom", "isometric", "dimetric", "trimetric", "cabinet", "cavalier"}) {
    SCOPED_TRACE(view);
    expect_filled_to_the_margin(studio_of(model, sized(80, 80), {{"/camera/view", view}}));
  }
}

TEST(Framing, DependsOnNeitherPlaceNorSize) {
  const auto thumbnail = [](const DMat4& placed) {
    return Drawing(
        studio_of(box_model(placed * rotation({1, 2, 3}, 25) * scaling({3, 1, 2})), sized(64, 64)));
  };
  const Drawing usual = thumbnail(DMat4(1));
  for (const double size : {1e-20, 1e-9, 1e-3, 1e6, 1e20})
    EXPECT_GT(decibels_between(thumbnail(scaling(DVec3(size))), usual), 45) << size;
  for (const double away : {1e3, 5e6, 1e10})
    EXPECT_GT(decibels_between(thumbnail(translation({away, -away, away / 3})), usual), 45) << away;
}

TEST(Framing, AFlatModelIsSeenFaceOnFromItsFront) {
  for (const DMat4& turn :
       {DMat4(1), rotation({0, 1, 0}, 90), rotation({0, 1, 0}, 180), rotation({1, 0, 0}, -90),
        rotation({1, 0, 0}, 90), rotation({0, 1, 0}, 130) * rotation({1, 0, 0}, 40)}) {
    const Scene scene =
        studio_of(box_model(turn * scaling({2, 1, 1}), true), sized(100, 100), {{"/state/cull", "back"}});
    const double side = 100 * (1 - 2 * scene.passes[0].camera.margin);
    EXPECT_NEAR(Drawing(scene).total() / (side * side), 0.5, 0.01);
  }
}

TEST(Framing, TheUpAxisPointsUp) {
  const ModelPtr pole = box_model(scaling({1, 1, 12}));
  StudioOptions options = sized(64, 64);
  options.up = DVec3(0, 0, 1);
  const Rect box = Drawing(studio_of(pole, options)).box();
  EXPECT_GT(box.height, 5 * box.width);
}

TEST(Framing, ASteadyCameraCropsNoAzimuth) {
  const ModelPtr model = box_model(scaling({5, 1, 2}));
  for (int azimuth = 0; azimuth < 180; azimuth += 20) {
    const Rect box = Drawing(studio_of(model, sized(64, 64),
                                       {{"/camera/steady", "true"}, {"/camera/azimuth", Text(azimuth).json}}))
                         .box();
    EXPECT_GT(std::min({box.x, box.y, 64 - box.x_end(), 64 - box.y_end()}), 0) << azimuth;
  }
}

TEST(Framing, AThinModelShowsMostOfItsBroadSide) {
  for (const DVec3 size : {DVec3(10, 10, 0.6), DVec3(0.6, 10, 10)}) {
    const Rect box = Drawing(studio_of(box_model(scaling(size)), sized(100, 100))).box();
    EXPECT_GT(box.width, 0.85 * box.height);
  }
}

TEST(StudioScene, AnErrorNamesItsKeyAndNoLine) {
  try {
    studio_of(box_model(DMat4(1)), sized(8, 8), {{"/materials", "null"}});
    FAIL() << "the object's material is gone";
  } catch (const Error& error) {
    EXPECT_EQ(error.place().key, "/objects/0/fallback_material");
    EXPECT_EQ(error.place().line, 0);
  }
}

TEST(Look, WhiteIsNotBurntOutAndNeighbouringFacesDiffer) {
  for (const char* material :
       {"{}", R"({"shading": "pbr"})", R"({"shading": "pbr", "metalness": 1, "roughness": 1})"}) {
    const Drawing cube(studio_of(box_model(DMat4(1)), sized(64, 64), {{"/materials/model", material}}));
    const double top = cube.at(32, 54).g;
    const double front = cube.at(22, 28).g;
    const double side = cube.at(50, 30).g;
    EXPECT_LT(top, 0.985) << material;
    EXPECT_GT(top - front, 0.04) << material;
    EXPECT_GT(front - side, 0.04) << material;
    EXPECT_GT(side, 0.45) << material;
  }
}

}  // namespace
}  // namespace rastr::testing
