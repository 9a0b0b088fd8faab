#include "render/plan/lights.h"

#include "math/elementary.h"

namespace rastr {
namespace {

PunctualLight in_view_space(const Light& light, const ShadowMap* shadow, const View& view) {
  const bool follows_camera = light.space == LightSpace::camera;
  const DMat4 view_from_light = follows_camera ? scaling(DVec3(1 / view.unit)) : view.view_from_world;
  PunctualLight placed;
  placed.type = light.type;
  placed.direction = Vec3(glm::normalize(DMat3(view_from_light) * glm::normalize(light.direction)));
  placed.position = Vec3(transform_point(view_from_light, light.position));
  placed.attenuation = Vec3(DVec3(light.attenuation) * DVec3(1, view.unit, view.unit * view.unit));
  placed.cos_outer = static_cast<float>(cos_degrees(light.angle_degrees));
  placed.cos_inner = static_cast<float>(cos_degrees(light.inner_angle_degrees.value_or(light.angle_degrees)));
  placed.exponent = light.exponent;
  if (shadow != nullptr) {
    placed.shadow = shadow;
    placed.shadow_from_view = Mat4(shadow->window_from_world * glm::inverse(view.view_from_world));
    placed.shadow_texel_size = static_cast<float>(shadow->texel_size / view.unit);
  }
  return placed;
}

}  // namespace

Light in_world_space(Light light, const View& view) {
  if (light.space == LightSpace::world) return light;
  const DMat4 world_from_camera = glm::inverse(view.view_from_world) * scaling(DVec3(1 / view.unit));
  light.space = LightSpace::world;
  light.direction = DMat3(world_from_camera) * light.direction;
  light.position = transform_point(world_from_camera, light.position);
  return light;
}

Lighting make_lighting(const std::vector<Light>& lights, const std::vector<const ShadowMap*>& shadows,
                       const View& view, ColorSpace space) {
  Lighting lighting;
  for (size_t i = 0; i < lights.size(); ++i) {
    const Vec3 color = Vec3(working_color(lights[i].color, space)) * lights[i].intensity;
    if (lights[i].type == LightType::ambient) {
      lighting.ambient += color;
    } else if (lights[i].type == LightType::environment) {
      lighting.environment += color;
    } else {
      lighting.lights.push_back(in_view_space(lights[i], shadows[i], view));
      lighting.lights.back().color = color;
    }
  }
  return lighting;
}

}  // namespace rastr
