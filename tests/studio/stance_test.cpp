#include "mesh/shapes.h"
#include "studio/viewpoint.h"
#include "support/drawing.h"

namespace rastr::testing {
namespace {

Model model_of(Shape shape, const DMat4& placed) {
  Model model;
  model.pieces.push_back({std::make_shared<const Mesh>(make_shape(shape, 48)), nullptr, placed});
  return model;
}

DVec3 stance(const Model& model, DVec3 usual) {
  return standing_axis(SurfaceSample(model), usual);
}

TEST(Stance, StandsAConeOnItsBaseWhicheverWayItWasWritten) {
  const DMat4 tall = scaling({1, 2, 1});
  for (const DMat4& turn :
       {DMat4(1), rotation({1, 0, 0}, 90), rotation({1, 0, 0}, 180), rotation({0, 0, 1}, 90)}) {
    for (const DVec3 usual : {DVec3(0, 1, 0), DVec3(0, 0, 1)})
      EXPECT_EQ(stance(model_of(Shape::cone, turn * tall), usual), DVec3(turn[1]));
  }
}

TEST(Stance, StandsUpARollingCanAndLeavesWhatIsSteadyOrHasNoBase) {
  EXPECT_EQ(stance(model_of(Shape::cylinder, scaling({1, 3, 1})), {0, 0, 1}), DVec3(0, 1, 0));
  EXPECT_EQ(stance(model_of(Shape::box, scaling({1, 3, 2})), {0, 1, 0}), DVec3(0, 1, 0));
  EXPECT_EQ(stance(model_of(Shape::sphere, DMat4(1)), {0, 0, 1}), DVec3(0, 0, 1));
}

TEST(Stance, TurnsFromABlankSideUnlessThatIsTheFront) {
  Model plaque = model_of(Shape::box, scaling({2, 2, 0.3}));
  plaque.pieces.push_back(
      model_of(Shape::sphere, translation({0, 0, -0.2}) * scaling({1.2, 1.2, 0.5})).pieces[0]);
  const SurfaceSample sample(plaque);
  EXPECT_GT(std::abs(most_informative_orbit(sample, {0, 1, 0}, {35, 25}, false).azimuth_degrees), 90);
  EXPECT_LT(std::abs(most_informative_orbit(sample, {0, 1, 0}, {35, 25}, true).azimuth_degrees), 90);
}

}  // namespace

}  // namespace rastr::testing
