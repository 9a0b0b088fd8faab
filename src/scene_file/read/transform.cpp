#include <cmath>

#include "math/transform.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr Type two_or_three_numbers = list_of(a_number, 2, 3);

constexpr Key rotation_keys[] = {
    {"axis", three_numbers, "[0, 0, 1]", "The turn is counter-clockwise seen from this vector's tip."},
    {"angle", a_number, "", "In degrees. Required."},
    {"pivot", two_or_three_numbers, "[0, 0, 0]", "A point on the axis."},
};
constexpr Record rotation_record{.name = "rotation", .keys = rotation_keys, .shorthand = "angle"};
constexpr Type a_rotation = a_number | record_of(rotation_record);

constexpr Key shear_keys[] = {
    {"xy", a_number, "0", "Adds this much of y to x."}, {"xz", a_number, "0", "Adds this much of z to x."},
    {"yx", a_number, "0", "Adds this much of x to y."}, {"yz", a_number, "0", "Adds this much of z to y."},
    {"zx", a_number, "0", "Adds this much of x to z."}, {"zy", a_number, "0", "Adds this much of y to z."},
};
constexpr Record shear_record{"shear", shear_keys};

constexpr std::string_view step_kinds[] = {"translate", "scale", "rotate", "shear", "matrix"};
constexpr Key step_keys[] = {
    {"translate", two_or_three_numbers, "", "Moves by [x, y, z], or by [x, y]."},
    {"scale", a_number | two_or_three_numbers, "", "Scales by one factor, by [x, y, z] or by [x, y]."},
    {"rotate", a_rotation, "", "Turns about an axis. A bare angle turns about z."},
    {"shear", record_of(shear_record), "", "Adds a multiple of one coordinate to another."},
    {"matrix", a_matrix, "", "Four rows, acting on column vectors."},
};
constexpr Record step_record{"step", step_keys};

constexpr Key motion_keys[] = {
    {"translate", three_numbers, "[0, 0, 0]", "How far the object moves while the shutter is open."},
    {"rotate", a_rotation, "", "How far it turns in that time."},
};

Motion read_turn(const Node& node) {
  Motion turn{.axis = {0, 0, 1}, .angle_degrees = node.need("angle").number()};
  if (const Node axis = node["axis"]) turn.axis = axis.direction();
  node.read("pivot", turn.pivot);
  return turn;
}

DVec3 read_scale(const Node& node) {
  if (!node.is(Json::Kind::array)) return DVec3(node.number());
  return node.size() == 2 ? DVec3(node.as<DVec2>(), 1) : node.as<DVec3>();
}

DMat4 read_shear(const Node& node) {
  DMat4 matrix(1);
  for (const Key& key : shear_keys) node.read(key.name, matrix[key.name[1] - 'x'][key.name[0] - 'x']);
  return matrix;
}

DMat4 read_step(const Node& step) {
  const std::string_view kind = step.which_of(step_kinds);
  const Node value = step[kind];
  if (kind == "translate") return translation(value.as<DVec3>());
  if (kind == "scale") return scaling(read_scale(value));
  if (kind == "shear") return read_shear(value);
  if (kind == "matrix") return value.matrix();
  const Motion turn = read_turn(value);
  return rotation(turn.axis, turn.angle_degrees, turn.pivot);
}

}  // namespace

constinit const Type a_step = record_of(step_record);
constinit const Record motion_record{"motion", motion_keys};

DMat4 read_transform(const Node& steps, TransformFrame frame) {
  DMat4 product(1);
  for (const Node& step : steps.items()) {
    product = frame == TransformFrame::global ? read_step(step) * product : product * read_step(step);
    refuse_overflow(product, step);
  }
  return product;
}

Motion read_motion(const Node& node) {
  Motion motion;
  if (const Node turn = node["rotate"]) motion = read_turn(turn);
  node.read("translate", motion.translate);
  return motion;
}

void refuse_overflow(const DMat4& matrix, const Node& where) {
  for (int i = 0; i < 16; ++i) {
    if (!(std::abs(matrix[i / 4][i % 4]) <= largest_number)) {
      where.fail("the product of the transforms has a number that is too large: the most is about 3.4e38");
    }
  }
}

}  // namespace rastr::scene_format
