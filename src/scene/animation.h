#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "math/vectors.h"
#include "platform/buffer.h"
#include "platform/error.h"

namespace rastr {

// What an animation can change in a node.
struct NodeState {
  DVec3 translation{0};
  DVec4 rotation{0, 0, 0, 1};  // a quaternion, with its real part last
  DVec3 scale{1};
  std::optional<DMat4> matrix{};  // in place of those three
  std::vector<double> morph_weights{};
  bool visible = true;  // false hides its descendants too

  DMat4 parent_from_node() const;
};

// One state for each node of a model.
using ModelPose = std::vector<NodeState>;

// The keyframes of one property of one node.
struct AnimationChannel {
  enum class Property { translation, rotation, scale, morph_weights, visibility };
  enum class Interpolation { step, linear, cubic_spline };

  size_t node = 0;
  Property property = Property::translation;
  Interpolation interpolation = Interpolation::linear;
  std::shared_ptr<const Buffer<float>> times;  // in seconds: at least one, and never falling
  // `width` finite numbers for each key. A cubic spline has three times as many: the tangent coming in, the
  // value, and the tangent going out.
  std::shared_ptr<const Buffer<float>> values;
  size_t width = 0;

  // The first and last keys hold before and after their times.
  std::vector<double> sample(double time) const;
};

// One of a model's own animations.
struct AnimationClip {
  std::string name;
  std::vector<AnimationChannel> channels{};
  double duration = 0;           // the time of the last key
  std::string ignored_target{};  // something that it also moves, which is not supported; usually empty
  std::optional<Error> error{};  // why it could not be read: raised only if it is played
};

// The pose at a time in seconds. What the animation does not move stays as in `rest`.
ModelPose animated_pose(ModelPose rest, const AnimationClip& clip, double time);

}  // namespace rastr
