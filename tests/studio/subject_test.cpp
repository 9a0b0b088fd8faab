#include <gmock/gmock.h>

#include "math/elementary.h"
#include "math/transform.h"
#include "mesh/build.h"
#include "mesh/shapes.h"
#include "scene/census.h"
#include "scene/strays/strays.h"
#include "studio/studio.h"
#include "studio/viewpoint.h"
#include "support/drawing.h"
#include "support/loading.h"

namespace rastr::testing {
namespace {

Piece shape_piece(Shape shape, DVec3 size = DVec3(1), DVec3 at = DVec3(0), MaterialPtr material = nullptr) {
  return {std::make_shared<const Mesh>(make_shape(shape, 24)), std::move(material),
          translation(at) * scaling(size)};
}

Piece loose_piece(Topology topology, const std::vector<DVec3>& corners) {
  auto mesh = std::make_shared<Mesh>();
  std::vector<uint32_t> indices;
  for (const DVec3& corner : corners) {
    indices.push_back(mesh->positions.size());
    mesh->positions.emplace_back(corner);
  }
  append_primitives(*mesh, topology, indices);
  finish_mesh(*mesh, {});
  return {mesh};
}

// Points on a ball of diameter `size`.
std::vector<DVec3> ball_points(int count, double size = 1, DVec3 at = DVec3(0)) {
  Dice dice(count);
  std::vector<DVec3> points(count);
  for (DVec3& point : points) point = at + glm::normalize(dice.within(DVec3(-1), DVec3(1))) * size / 2.0;
  return points;
}

ModelPtr model_from(std::vector<Piece> pieces) {
  auto model = std::make_shared<Model>();
  model->pieces = std::move(pieces);
  return model;
}

// The same triangles as a file without parts would have them.
ModelPtr as_one_mesh(const ModelPtr& model) {
  std::vector<DVec3> corners;
  for (const Piece& piece : model->pieces) {
    for (const uint32_t vertex : piece.mesh->indices)
      corners.push_back(transform_point(piece.model_from_mesh, piece.mesh->positions[vertex]));
  }
  return model_from({loose_piece(Topology::triangles, corners)});
}

MaterialPtr blended(Color color) {
  auto material = std::make_shared<Material>();
  material->alpha_mode = AlphaMode::blend;
  material->color = color;
  return material;
}

// What is left must be the unit cube's worth of model at the origin.
void expect_trimmed(const ModelPtr& model, const std::string& left_out) {
  const TrimmedModel trimmed = without_strays(model);
  EXPECT_EQ(trimmed.left_out, left_out);
  const Bounds bounds = exact_bounds(*trimmed.model);
  EXPECT_LT(glm::distance(bounds.min, DVec3(-0.5)) + glm::distance(bounds.max, DVec3(0.5)), 0.2) << left_out;
}

void expect_whole(const ModelPtr& model) {
  const TrimmedModel trimmed = without_strays(model);
  EXPECT_EQ(trimmed.left_out, "");
  EXPECT_EQ(trimmed.model, model);
}

TEST(Strays, FarPointsGo) {
  for (const double away : {8.0, 1e3, 1e30}) {
    SCOPED_TRACE(away);
    for (const int count : {300, 20000}) {
      std::vector<DVec3> points = ball_points(count);
      std::ranges::copy(ball_points(10, 2 * away), std::back_inserter(points));
      expect_trimmed(model_from({loose_piece(Topology::points, points)}), "10 far points");
    }
  }
  expect_trimmed(model_from({shape_piece(Shape::box), loose_piece(Topology::points, {{0, 90, 0}})}),
                 "1 far point");
}

TEST(Strays, NoiseAllAroundACloudGoes) {
  std::vector<DVec3> points = ball_points(20000);
  Dice dice(1);
  for (int i = 0; i < 200; ++i) points.push_back(dice.within(DVec3(-6), DVec3(6)));
  const Bounds left =
      exact_bounds(*without_strays(model_from({loose_piece(Topology::points, points)})).model);
  EXPECT_LT(glm::length(left.size()), 2.5);
}

TEST(Strays, APileOfInvalidPointsGoes) {
  std::vector<DVec3> points = ball_points(2000);
  points.resize(4000, DVec3(40, 0, 0));
  expect_trimmed(model_from({loose_piece(Topology::points, points)}), "2,000 far points");
}

TEST(Strays, SliversGoInAPartOfTheirOwnOrNot) {
  const std::vector<DVec3> slivers[] = {{{300, 0, 0}, {300.01, 0, 0}, {300, 0.01, 0}},
                                        {{20, 0, 0}, {900, 0, 0}, {20, 0.01, 0}},
                                        {{0, 0, 0}, {0, 0.01, 0}, {0, 0, -50}}};
  for (const Shape shape : {Shape::box, Shape::sphere}) {
    for (const std::vector<DVec3>& sliver : slivers) {
      const ModelPtr model = model_from({shape_piece(shape), loose_piece(Topology::triangles, sliver)});
      expect_trimmed(model, "1 far triangle");
      expect_trimmed(as_one_mesh(model), "1 far triangle");
    }
  }
}

TEST(Strays, TheFacesOfACorruptVertexGo) {
  const Piece spike = loose_piece(Topology::triangle_fan,
                                  {{1e6, 0, 0}, {0.4, 0, 0}, {0.4, 0.1, 0}, {0.4, 0, 0.1}, {0.4, 0, 0}});
  expect_trimmed(model_from({shape_piece(Shape::sphere), spike}), "3 far triangles");
}

TEST(Strays, CollapsedPartsGo) {
  for (const DVec3 scale : {DVec3(0), DVec3(1e-7), DVec3(0, 3, 0)}) {
    expect_trimmed(model_from({shape_piece(Shape::box), shape_piece(Shape::sphere, scale, {3, 0, 0})}),
                   "1 collapsed part");
  }
  expect_whole(model_from({shape_piece(Shape::box), shape_piece(Shape::sphere, DVec3(0))}));
  expect_whole(model_from({shape_piece(Shape::box, DVec3(0)), shape_piece(Shape::box, DVec3(0), DVec3(1))}));
}

TEST(Strays, AShadowPlaneGoes) {
  Image blob(16, 16, {0, 0, 0, 0});
  for (const int i : {0, 1, 2, 3}) blob.at(7 + i % 2, 7 + i / 2).a = 220;
  auto texture = std::make_shared<Texture>();
  texture->frames = {std::make_shared<const Bitmap>(std::move(blob))};
  auto baked = std::make_shared<Material>(*blended(Color(1)));
  baked->texture = texture;
  for (const MaterialPtr& material : {blended({0, 0, 0, 0.1F}), MaterialPtr(baked)}) {
    std::vector parts{shape_piece(Shape::box), shape_piece(Shape::plane, DVec3(8), {0, -0.5, 0}, material)};
    expect_trimmed(model_from(parts), "1 nearly clear part");
    parts.push_back(loose_piece(Topology::points, {{0, 900, 0}}));
    expect_trimmed(model_from(parts), "1 far point and 1 nearly clear part");
  }
}

TEST(Strays, FloorsGlassAndSmallShadowsStay) {
  const MaterialPtr glass = blended({0.8F, 0.9F, 1, 0.15F});
  for (const Piece& other : {shape_piece(Shape::plane, DVec3(50), {0, -0.5, 0}),
                             shape_piece(Shape::plane, DVec3(8), {0, -0.5, 0}, blended({0, 0.3F, 1, 0.6F})),
                             shape_piece(Shape::plane, DVec3(1.5), {0, -0.5, 0}, blended({0, 0, 0, 0.1F})),
                             shape_piece(Shape::box, {8, 0.05, 8}, {0, 0.5, 0}, glass),
                             shape_piece(Shape::box, {8, 8, 0.05}, {0, 0, -0.5}, glass),
                             shape_piece(Shape::sphere, DVec3(8), DVec3(0), glass)}) {
    expect_whole(model_from({shape_piece(Shape::box), other}));
  }
}

TEST(Strays, RealPartsFarApartStay) {
  for (const Shape large : {Shape::box, Shape::sphere}) {
    for (const Shape small : {Shape::box, Shape::cone, Shape::torus}) {
      for (const double size : {1.0, 0.1, 0.01}) {
        for (const double away : {3.0, 40.0, 2000.0}) {
          SCOPED_TRACE(with("$ across, $ away", {size, away}));
          const ModelPtr model =
              model_from({shape_piece(large), shape_piece(small, DVec3(size), {away, 0, 0})});
          expect_whole(model);
          expect_whole(as_one_mesh(model));
        }
      }
    }
  }
  const Piece cloud = loose_piece(Topology::points, ball_points(20000));
  expect_whole(model_from({cloud, loose_piece(Topology::points, ball_points(60, 0.1, {30, 0, 0}))}));
  expect_whole(model_from({cloud, loose_piece(Topology::points, ball_points(150, 3, {30, 0, 0}))}));
  std::vector<DVec3> floor;
  for (int x = -10; x <= 10; ++x) {
    for (int z = -10; z <= 10; ++z) floor.emplace_back(0.5 * x, -0.5, 0.5 * z);
  }
  expect_whole(model_from({cloud, loose_piece(Topology::points, floor)}));
  expect_whole(model_from({shape_piece(Shape::sphere), shape_piece(Shape::plane, DVec3(0.5), {30, 0, 0})}));
}

TEST(Strays, AntennasStay) {
  for (const double length : {2.0, 10.0, 60.0}) {
    SCOPED_TRACE(length);
    for (const Shape shape : {Shape::box, Shape::cylinder, Shape::cone}) {
      for (const double width : {0.05, 0.001}) {
        const ModelPtr model =
            model_from({shape_piece(Shape::sphere),
                        shape_piece(shape, {width, length, width}, {0, 0.5 + length / 2, 0})});
        expect_whole(model);
        expect_whole(as_one_mesh(model));
      }
    }
    expect_whole(
        model_from({shape_piece(Shape::box), loose_piece(Topology::lines, {{0, 0.5, 0}, {0, length, 0}})}));
    std::vector<DVec3> points = ball_points(20000);
    for (int i = 1; i <= 2 * length + 8; ++i) points.emplace_back(0, 0.5 * i, 0);
    expect_whole(model_from({loose_piece(Topology::points, points)}));
  }
}

TEST(Strays, AStrayGoesAndAFarRealPartStays) {
  const TrimmedModel trimmed =
      without_strays(model_from({shape_piece(Shape::sphere), shape_piece(Shape::box, DVec3(0.1), {9, 0, 0}),
                                 loose_piece(Topology::points, {{0, 900, 0}, {4, 0, 0}})}));
  EXPECT_EQ(trimmed.left_out, "1 far point");
  EXPECT_NEAR(exact_bounds(*trimmed.model).max.x, 9.05, 1e-6);
}

TEST(Strays, AHandfulOfPointsHasNone) {
  expect_whole(model_from({loose_piece(Topology::points, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {500, 0, 0}})}));
}

Viewpoint viewpoint_of(std::vector<Piece> pieces, bool keeps_materials = true) {
  return choose_viewpoint(*model_from(std::move(pieces)), {{0, 1, 0}, keeps_materials});
}

TEST(Relief, IsSeenTiltedFromItsOwnSide) {
  const Piece plate = shape_piece(Shape::box, {100, 60, 1});
  for (const double side : {1.0, -1.0}) {
    for (const double mirror : {1.0, -1.0}) {
      const Viewpoint view =
          viewpoint_of({plate, shape_piece(Shape::box, {20 * mirror, 20, 0.4}, {10, 5, 0.7 * side})});
      EXPECT_EQ(view.kind, Viewpoint::Kind::relief);
      const double facing =
          side * cos_degrees(view.orbit.azimuth_degrees) * cos_degrees(view.orbit.elevation_degrees);
      EXPECT_THAT(facing, ::testing::AllOf(::testing::Gt(0.7), ::testing::Lt(0.9)));
    }
  }
}

TEST(Relief, APlainPlateAndLettersInColourStayFaceOn) {
  const Piece plate = shape_piece(Shape::box, {100, 60, 1});
  EXPECT_EQ(viewpoint_of({plate}).kind, Viewpoint::Kind::face_on);
  EXPECT_EQ(viewpoint_of({plate, shape_piece(Shape::box, {30, 30, 1}, {90, 0, 0})}).kind,
            Viewpoint::Kind::face_on);
  EXPECT_EQ(viewpoint_of({shape_piece(Shape::cylinder, {100, 1, 100})}).kind, Viewpoint::Kind::face_on);
  const Piece red = shape_piece(Shape::box, {20, 20, 0.4}, {10, 5, 0.7}, blended({1, 0, 0, 1}));
  EXPECT_EQ(viewpoint_of({plate, red}).kind, Viewpoint::Kind::face_on);
  EXPECT_EQ(viewpoint_of({plate, red}, false).kind, Viewpoint::Kind::relief);
}

TEST(Sides, TheCameraGoesToWhereSingleSidedFacesShow) {
  auto material = std::make_shared<Material>();
  material->single_sided = true;
  // A low pyramid without a base, whose faces all look about one way.
  Piece roof = loose_piece(Topology::triangle_fan,
                           {{0, 0, 0.2}, {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}});
  roof.material = material;
  for (const DMat4& turn :
       {DMat4(1), rotation({0, 1, 0}, 180), rotation({0, 1, 0}, -90), rotation({1, 0, 0}, 90)}) {
    roof.model_from_mesh = turn;
    const ModelPtr model = model_from({roof});
    StudioOptions options;
    options.width = options.height = 32;
    Loading context;
    const Scene scene = read_scene(
        {"roof", {}, {{"/state/cull", "back"}}, {{"roof", model}}, studio_scene(*model, "roof", options)},
        context);
    EXPECT_GT(Drawing(scene).total(), 0.25 * 32 * 32);
  }
  // Another material has two sides, and needs no other view.
  EXPECT_GT(viewpoint_of({roof}, false).orbit.elevation_degrees, 0);
}

}  // namespace
}  // namespace rastr::testing
