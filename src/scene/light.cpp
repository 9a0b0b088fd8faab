#include "scene/light.h"

namespace rastr {

// Together they reach about 1 on the brightest normal, so that a white model is not burnt out.
std::vector<Light> studio_lights() {
  Light environment;
  environment.type = LightType::environment;
  environment.intensity = 0.5F;

  Light key;
  key.type = LightType::directional;
  key.space = LightSpace::camera;
  key.direction = {0.36, -0.62, -0.7};
  key.intensity = 0.46F;
  return {environment, key};
}

}  // namespace rastr
