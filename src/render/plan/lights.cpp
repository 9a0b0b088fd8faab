#include "render/plan/lights.h"

#include <algorithm>

#include "math/elementary.h"
#include "render/camera/basis.h"
#include "render/plan/sky_filter.h"

namespace rastr {
namespace {

PunctualLight in_view_space(const ShadowedLight& source, const View& view) {
  const Light& light = source.light;
  const bool follows_camera = light.space == LightSpace::camera;
  const DMat4 view_from_light = follows_camera ? scaling(DVec3(1 / view.unit)) : view.view_from_world;
  PunctualLight placed;
  placed.type = light.type;
  placed.direction = Vec3(glm::normalize(DMat3(view_from_light) * glm::normalize(light.direction)));
  placed.position = Vec3(transform_point(view_from_light, light.position));
  placed.attenuation = Vec3(DVec3(light.attenuation) * DVec3(1, view.unit, view.unit * view.unit));
  if (light.range) placed.inverse_range = static_cast<float>(std::min(view.unit / *light.range, 1e15));
  placed.cos_outer = static_cast<float>(cos_degrees(light.angle_degrees));
  placed.cos_inner = static_cast<float>(cos_degrees(light.inner_angle_degrees.value_or(light.angle_degrees)));
  placed.exponent = light.exponent;
  placed.sun_radius = source.sun_radius;
  for (const ShadowMap& map : source.maps) {
    placed.shadows.push_back({&map, Mat4(map.window_from_world * glm::inverse(view.view_from_world)),
                              static_cast<float>(map.texel_size / view.unit),
                              Vec3(DMat3(view.view_from_world) * map.axis * view.unit)});
  }
  return placed;
}

Vec3 light_color(const Light& light, ColorSpace space) {
  return Vec3(working_color(light.color, space)) * light.intensity;
}

SkyLight sky_in_view_space(const Light& light, const Camera& camera, const View& view, ColorSpace space) {
  const DMat3 view_from_sky = DMat3(view.view_from_world) * view.unit * world_from_sky(light, camera);
  return {&prefilter(*light.sky), light_color(light, space), Mat3(glm::transpose(view_from_sky))};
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

const Light* sky_light_of(const Pass& pass) {
  const auto found =
      std::ranges::find_if(pass.lights, [](const Light& light) { return light.sky != nullptr; });
  return found != pass.lights.end() ? &*found : nullptr;
}

DMat3 world_from_sky(const Light& light, const Camera& camera) {
  Basis axes = front_basis(light.up);
  if (light.space == LightSpace::camera) {
    const DVec3 back = glm::cross(camera_basis(camera).right, axes.up);
    if (glm::length(back) > 1e-6) axes = look_along(back, axes.up);
  }
  return DMat3(axes.right, axes.up, axes.back) * DMat3(rotation({0, 1, 0}, light.rotation_degrees));
}

std::vector<ShadowedLight> lights_with_suns(const Pass& pass) {
  std::vector<ShadowedLight> lights;
  lights.reserve(pass.lights.size());
  for (const Light& light : pass.lights) lights.push_back({light});
  const Light* sky = sky_light_of(pass);
  if (sky == nullptr) return lights;
  for (const SkyCone& sun : prefilter(*sky->sky).suns) {
    const DVec3 direction = world_from_sky(*sky, pass.camera) * -DVec3(sun.direction);
    const Light light{.type = LightType::directional, .direction = direction, .shadow = sky->shadow};
    lights.push_back({light, {}, sun.radius});
  }
  return lights;
}

Lighting make_lighting(const std::vector<ShadowedLight>& lights, const Camera& camera, const View& view,
                       ColorSpace space) {
  Lighting lighting;
  size_t suns = 0;
  for (const ShadowedLight& source : lights) {
    const Light& light = source.light;
    if (light.sky) {
      lighting.sky = sky_in_view_space(light, camera, view, space);
    } else if (light.type == LightType::ambient) {
      lighting.ambient += light_color(light, space);
    } else if (light.type == LightType::environment) {
      lighting.environment += light_color(light, space);
    } else {
      lighting.lights.push_back(in_view_space(source, view));
      lighting.lights.back().color = source.sun_radius > 0
                                         ? lighting.sky.color * lighting.sky.sky->suns[suns++].power
                                         : light_color(light, space);
    }
  }
  return lighting;
}

SkyBackground make_background(const Light& light, const Camera& camera, const View& view, ColorSpace space) {
  const DVec2 middle(view.viewport.x + view.viewport.width / 2.0,
                     view.viewport.y + view.viewport.height / 2.0);
  // A parallel projection would show one point of the sky, so it gets the view of a normal lens instead.
  const double step = 0.75 / view.viewport.height;
  DMat3 view_from_pixel(DVec3(step, 0, 0), DVec3(0, step, 0), DVec3(-middle * step, -1));
  if (!view.parallel) {
    const auto without_depth = [&](int column) {
      const DVec4& from = view.window_from_view[column];
      return DVec3(from.x, from.y, from.w);
    };
    view_from_pixel = glm::inverse(DMat3(without_depth(0), without_depth(1), without_depth(2)));
  }
  const SkyLight sky = sky_in_view_space(light, camera, view, space);
  const double radians = glm::length(view_from_pixel[1]) / glm::length(view_from_pixel * DVec3(middle, 1));
  return {sky, sky.sky_from_view * Mat3(view_from_pixel), light.background_blur.value_or(0),
          static_cast<float>(radians)};
}

}  // namespace rastr
