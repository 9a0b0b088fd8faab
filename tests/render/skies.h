#pragma once

#include <cmath>
#include <functional>
#include <numbers>

#include "scene/sky.h"
#include "support/drawing.h"

namespace rastr::testing {

using Radiance = std::function<DVec3(DVec3 direction)>;

// By the documented layout, and not by the renderer's own function.
inline std::shared_ptr<const Sky> sky_of(const Radiance& radiance, int width = 256) {
  Raster<Vec3> image(width, width / 2);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double azimuth = ((x + 0.5) / width - 0.5) * 2 * std::numbers::pi;
      const double polar = (y + 0.5) / image.height * std::numbers::pi;
      image.at(x, y) = radiance(
          {std::sin(polar) * std::cos(azimuth), std::cos(polar), std::sin(polar) * std::sin(azimuth)});
    }
  }
  return std::make_shared<const Sky>(std::move(image));
}

// The scene, with `sky` in place of its first light's.
inline Scene under_sky(const std::string& json, const std::shared_ptr<const Sky>& sky,
                       const Edits& edits = {}) {
  Scene scene = scene_of(json, edits);
  for (Pass& pass : scene.passes) pass.lights.at(0).sky = sky;
  return scene;
}

inline DVec3 linear_at(const Drawing& drawing, int x, int y) {
  const DVec4 color = drawing.at(x, y);
  return {srgb_decoded(color.r), srgb_decoded(color.g), srgb_decoded(color.b)};
}

// The integral of a function over the directions with z > 0, by the midpoint rule.
inline double over_hemisphere(const std::function<double(DVec3)>& function, int rings = 160) {
  double sum = 0;
  for (int ring = 0; ring < rings; ++ring) {
    const double polar = (ring + 0.5) / rings * std::numbers::pi / 2;
    for (int spoke = 0; spoke < 2 * rings; ++spoke) {
      const double azimuth = (spoke + 0.5) / rings * std::numbers::pi;
      sum += function({std::sin(polar) * std::cos(azimuth), std::sin(polar) * std::sin(azimuth),
                       std::cos(polar)}) *
             std::sin(polar);
    }
  }
  return sum * std::numbers::pi * std::numbers::pi / (2.0 * rings * rings);
}

// One pixel of a sheet that faces +z, with u along +x, seen from `to_viewer`.
inline std::string sheet_seen_from(DVec3 to_viewer, const std::string& material, const std::string& light) {
  return with(R"({"image": {"width": 1, "height": 1, "antialias": 1}, "lights": [$],
    "camera": {"eye": $, "projection": {"type": "orthographic", "height": 0.1}},
    "objects": [{"mesh": $, "material": {"shading": "pbr", $}}]})",
              {light, to_viewer * 1000.0, rectangle(-1, -1.1, 1.2, 1), material});
}

inline constexpr const char* sky_light = R"({"type": "environment", "sky": "studio"})";

}  // namespace rastr::testing
