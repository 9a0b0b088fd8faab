#include "scene/animation.h"

#include <algorithm>
#include <glm/gtc/quaternion.hpp>

#include "math/elementary.h"
#include "math/transform.h"

namespace rastr {
namespace {

DVec4 unit_quaternion(DVec4 quaternion) {
  const double length = glm::length(quaternion);
  return length > 0 ? quaternion / length : DVec4(0, 0, 0, 1);
}

// Spherical linear interpolation (Shoemake 1985), the shorter way round.
DVec4 slerp_quaternions(DVec4 from, DVec4 to, double fraction) {
  from = unit_quaternion(from);
  to = unit_quaternion(to);
  if (glm::dot(from, to) < 0) to = -to;
  // Unlike an arc cosine, this keeps its precision at small angles.
  const double degrees = 2 * atan2_degrees(glm::length(to - from), glm::length(to + from));
  if (degrees < 1e-6) return from;
  return (from * sin_degrees((1 - fraction) * degrees) + to * sin_degrees(fraction * degrees)) /
         sin_degrees(degrees);
}

// An animated node should have no matrix, but some exporters give it one.
void decompose_matrix(NodeState& state) {
  if (!state.matrix) return;
  DMat3 axes(*state.matrix);
  state.translation = DVec3((*state.matrix)[3]);
  state.matrix.reset();
  state.scale = {glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2])};
  if (glm::determinant(axes) == 0) return;
  if (glm::determinant(axes) < 0) state.scale.x = -state.scale.x;
  for (int axis = 0; axis < 3; ++axis) axes[axis] /= state.scale[axis];
  const glm::dquat turn = glm::quat_cast(axes);
  state.rotation = {turn.x, turn.y, turn.z, turn.w};
}

void set_node_property(NodeState& state, AnimationChannel::Property property, std::vector<double> value) {
  using Property = AnimationChannel::Property;
  if (property == Property::morph_weights) {
    state.morph_weights = std::move(value);
  } else if (property == Property::visibility) {
    state.visible = value[0] != 0;
  } else if (property == Property::rotation) {
    decompose_matrix(state);
    state.rotation = {value[0], value[1], value[2], value[3]};
  } else {
    decompose_matrix(state);
    (property == Property::scale ? state.scale : state.translation) = DVec3(value[0], value[1], value[2]);
  }
}

}  // namespace

DMat4 NodeState::parent_from_node() const {
  if (matrix) return *matrix;
  const DVec4 unit = unit_quaternion(rotation);
  return rastr::translation(translation) * glm::mat4_cast(glm::dquat(unit.w, unit.x, unit.y, unit.z)) *
         scaling(scale);
}

std::vector<double> AnimationChannel::sample(double time) const {
  const bool cubic = interpolation == Interpolation::cubic_spline;
  // A spline's tangents lie `width` before and after this.
  const auto value_of = [&](size_t key) { return &(*values)[(cubic ? 3 * key + 1 : key) * width]; };
  // Keys are floats, and 0.1 as a float is later than 0.1 as a double. A step there must not be missed.
  const auto rounded_time = static_cast<float>(std::clamp(time, -1e38, 1e38));
  const size_t next = std::ranges::upper_bound(*times, rounded_time) - times->begin();
  const float* from = value_of(std::max<size_t>(next, 1) - 1);
  std::vector<double> result(from, from + width);
  if (next == 0 || next == times->size() || interpolation == Interpolation::step) return result;

  const float* to = value_of(next);
  const double start = (*times)[next - 1];
  const double span = (*times)[next] - start;
  const double t = std::max((time - start) / span, 0.0);
  if (property == Property::rotation && !cubic) {
    const DVec4 turn =
        slerp_quaternions({from[0], from[1], from[2], from[3]}, {to[0], to[1], to[2], to[3]}, t);
    return {turn.x, turn.y, turn.z, turn.w};
  }
  // A cubic Hermite spline is a smooth step between the values, plus a term for each tangent.
  const double mix = cubic ? t * t * (3 - 2 * t) : t;
  for (size_t k = 0; k < width; ++k) {
    result[k] += (to[k] - result[k]) * mix;
    if (cubic) result[k] += span * t * (1 - t) * ((1 - t) * (from + width)[k] - t * (to - width)[k]);
  }
  return result;
}

ModelPose animated_pose(ModelPose rest, const AnimationClip& clip, double time) {
  if (clip.error) throw Error(*clip.error);
  for (const AnimationChannel& channel : clip.channels)
    set_node_property(rest[channel.node], channel.property, channel.sample(time));
  return rest;
}

}  // namespace rastr
