#include "bench/inputs/building.h"

#include "mesh/shapes.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

constexpr int rooms_a_side = 12;
constexpr double room_side = 6;
constexpr double room_height = 3;
constexpr double wall_depth = 0.1;
constexpr double door_width = 1.2;
constexpr double door_height = 2.2;

ModelPtr shape_model(Shape shape) {
  Model model;
  model.pieces.push_back({std::make_shared<const Mesh>(make_shape(shape, 32))});
  return std::make_shared<const Model>(model);
}

MaterialPtr paint(float red, float green, float blue) {
  Material material;
  material.color = {red, green, blue, 1};
  material.specular = {0.3F, 0.3F, 0.3F, 1};
  return std::make_shared<const Material>(material);
}

// Where the door begins along the wall before room `step` of a row. Doors are staggered, as in a real
// building.
double door_start(int row, int step) {
  return 1.6 + 0.9 * ((row + 2 * step) % 4);
}

class Builder {
 public:
  Scene build() {
    scene_.image = {.width = 1920,
                    .height = 1080,
                    .background = {0, 0, 0, 1},
                    .tone_map = {},
                    .antialias = {.samples = 1}};
    Pass& pass = scene_.passes.emplace_back();
    pass.camera.eye = DVec3(0.6, 1.6, 0.6);
    pass.camera.target = DVec3(room_side, 1.1, room_side);
    pass.camera.projection = {.near = 0.1, .far = 200, .fov_degrees = 55, .window = {}, .height = {}};
    for (int z = 0; z < rooms_a_side; ++z) {
      for (int x = 0; x < rooms_a_side; ++x) add_room(x, z);
    }
    return scene_;
  }

 private:
  // Stretches a model that fits the unit cube over a box.
  void place(const ModelPtr& model, const MaterialPtr& material, const DMat4& frame, DVec3 low, DVec3 high) {
    Object& object = scene_.passes[0].objects.emplace_back();
    object.model = model;
    object.material = material;
    object.state = state_;
    object.parent_from_object = frame * translation((low + high) / 2.0) * scaling(high - low);
    object.cell = scene_.cells.size() - 1;
  }

  // A wall runs along its frame's x, from z = 0 to wall_depth.
  void add_wall(const DMat4& frame, int row, int step) {
    const auto piece = [&](double from, double to, double bottom) {
      place(box_, plaster_, frame, {from, bottom, 0}, {to, room_height, wall_depth});
    };
    if (step == 0 || step == rooms_a_side) return piece(0, room_side, 0);
    const double door = door_start(row, step);
    piece(0, door, 0);
    piece(door, door + door_width, door_height);
    piece(door + door_width, room_side, 0);
  }

  // The two walls across the frame's z, and the portal to the room before this one.
  void add_walls(const DMat4& frame, int row, int step, size_t cells_back) {
    add_wall(frame, row, step);
    add_wall(frame * translation({0, 0, room_side - wall_depth}), row, step + 1);
    if (step == 0) return;
    const size_t cell = scene_.cells.size() - 1;
    Portal& portal = scene_.portals.emplace_back();
    portal.cells = {cell - cells_back, cell};
    for (const DVec2 corner : {DVec2(0, 0), DVec2(1, 0), DVec2(1, 1), DVec2(0, 1)}) {
      portal.points.push_back(
          transform_point(frame, {door_start(row, step) + corner.x * door_width, corner.y * door_height, 0}));
    }
  }

  // A slab on four turned legs.
  void add_table(const DMat4& frame, double half_side, double height) {
    place(box_, wood_, frame, {-half_side, height - 0.05, -half_side}, {half_side, height, half_side});
    for (int leg = 0; leg < 4; ++leg) {
      const DMat4 foot = frame * rotation({0, 1, 0}, 90 * leg) * translation(DVec3(0.8, 0, 0.8) * half_side);
      place(cylinder_, wood_, foot, {-0.025, 0, -0.025}, {0.025, height - 0.05, 0.025});
      place(sphere_, wood_, foot, {-0.04, height * 0.6, -0.04}, {0.04, height * 0.8, 0.04});
    }
  }

  void add_furniture(const DMat4& middle) {
    add_table(middle, 0.6, 0.75);

    for (int chair = 0; chair < 4; ++chair) {
      const DMat4 seat = middle * rotation({0, 1, 0}, 90 * chair) * translation({0, 0, 1});
      add_table(seat, 0.22, 0.45);
      place(statue_, bronze_, seat * translation({0, 0.75 + 0.2, -0.65}), DVec3(-0.1), DVec3(0.1));
      place(torus_, wood_, seat * translation({0, 0.68, 0.2}) * rotation({1, 0, 0}, 90),
            {-0.22, -0.08, -0.25}, {0.22, 0.08, 0.25});
    }
  }

  void add_room(int x, int z) {
    const DVec3 origin(x * room_side, 0, z * room_side);
    scene_.cells.push_back(
        {"room " + std::to_string(scene_.cells.size()),
         {origin - DVec3(0, wall_depth, 0), origin + DVec3(room_side, room_height + wall_depth, room_side)}});
    const DMat4 frame = translation(origin);
    const DMat4 x_for_z(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1);
    add_walls(frame, x, z, rooms_a_side);
    add_walls(frame * x_for_z, z, x, 1);
    place(box_, tiles_, frame, {0, -wall_depth, 0}, {room_side, 0, room_side});
    place(box_, plaster_, frame, {0, room_height, 0}, {room_side, room_height + wall_depth, room_side});
    add_furniture(frame * translation({room_side / 2, 0, room_side / 2}) *
                  rotation({0, 1, 0}, 20 + 17 * (x + 3 * z)));
  }

  Scene scene_;
  testing::Loading context_;
  ModelPtr statue_ = testing::model_at(testing::bunny_path, 180, context_);
  ModelPtr box_ = shape_model(Shape::box);
  ModelPtr cylinder_ = shape_model(Shape::cylinder);
  ModelPtr sphere_ = shape_model(Shape::sphere);
  ModelPtr torus_ = shape_model(Shape::torus);
  MaterialPtr plaster_ = paint(0.9F, 0.87F, 0.8F);
  MaterialPtr tiles_ = paint(0.4F, 0.45F, 0.5F);
  MaterialPtr wood_ = paint(0.55F, 0.35F, 0.2F);
  MaterialPtr bronze_ = paint(0.8F, 0.55F, 0.3F);
  std::shared_ptr<const State> state_ = [] {
    State state;
    state.cull = Cull::back;
    return std::make_shared<const State>(state);
  }();
};

}  // namespace

Scene make_building() {
  return Builder().build();
}

}  // namespace rastr::bench
