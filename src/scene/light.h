#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "math/color.h"

namespace rastr {

class Sky;

// `environment` lights from all round, and gloss reflects it. Without a sky it is a simple studio that
// follows the camera.
enum class LightType { ambient, directional, point, spot, environment };
enum class LightSpace { world, camera };

struct Shadow {
  int size = 1024;      // the map's side in texels: 16 to 8192
  float softness = 1;   // the filter's radius in texels: 0 to 16
  float bias = 1;       // in texels
  int directions = 64;  // how many maps sample a sky
};

struct Light {
  LightType type = LightType::ambient;
  Color color{1};
  float intensity = 1;
  LightSpace space = LightSpace::world;

  DVec3 direction{0, 0, -1};  // the way that the light travels; not zero
  DVec3 position{0};
  Vec3 attenuation{1, 0, 0};  // constant, linear, quadratic

  std::optional<double> range{};  // the light fades to nothing at this distance, as in glTF

  // A spot is dark beyond `angle` from its axis, and fades smoothly to that from `inner_angle`.
  double angle_degrees = 30;
  std::optional<double> inner_angle_degrees{};  // left out, the edge is hard
  float exponent = 0;                           // OpenGL's: times cos^exponent of the angle from the axis

  std::optional<Shadow> shadow{};

  std::shared_ptr<const Sky> sky{};
  double rotation_degrees = 0;             // of the sky, about `up`
  DVec3 up{0, 1, 0};                       // the sky's top
  std::optional<float> background_blur{};  // shows the sky behind the scene: 0 is sharp, and 1 fully blurred
};

// The rig of a scene that names no lights. Together they reach about 1 on the brightest normal, so that a
// white model is not burnt out.
inline std::vector<Light> studio_lights() {
  return {{.type = LightType::environment, .intensity = 0.5F},
          {.type = LightType::directional,
           .intensity = 0.46F,
           .space = LightSpace::camera,
           .direction = {0.36, -0.62, -0.7}}};
}

}  // namespace rastr
