#include "scene/light.h"

namespace rastr {

std::vector<Light> studio_lights() {
  Light environment;
  environment.type = LightType::environment;
  environment.intensity = 0.6F;

  Light key;
  key.type = LightType::directional;
  key.space = LightSpace::camera;
  key.direction = {0.5, -0.65, -0.6};
  key.intensity = 0.55F;
  return {environment, key};
}

}  // namespace rastr
