#pragma once

#include <array>
#include <string_view>

#include "scene/camera.h"

namespace rastr {

// What a camera's `view` sets. The camera's own azimuth, elevation and projection keys win over it.
struct NamedView {
  std::string_view name;
  Orbit orbit;
  ProjectionType projection = ProjectionType::orthographic;
  double depth_scale = 0.5;
  bool monge_sheet = false;
};

inline constexpr Orbit three_quarter_orbit{35, 25};
// The elevation is asin(1 / sqrt 3), at which the three axes shorten alike.
inline constexpr Orbit isometric_orbit{45, 35.264389682754654};

inline constexpr std::array<NamedView, 13> named_views{{
    {"three_quarter", three_quarter_orbit, ProjectionType::perspective},
    {"front", {0, 0}},
    {"back", {180, 0}},
    {"left", {-90, 0}},
    {"right", {90, 0}},
    {"top", {0, 90}},
    {"bottom", {0, -90}},
    {"isometric", isometric_orbit},
    // asin(1 / sqrt 8) and asin(1 / 3) give the draughtsman's 1 : 1 : 0.5.
    {"dimetric", {20.704811054635428, 19.471220634490692}},
    {"trimetric", {30, 20}},
    {"cabinet", {0, 0}, ProjectionType::oblique, 0.5},
    {"cavalier", {0, 0}, ProjectionType::oblique, 1},
    {"monge", {0, 0}, ProjectionType::orthographic, 0.5, true},
}};

inline Orbit orbit_of(const Camera& camera) {
  return camera.orbit.value_or(camera.projection.type == ProjectionType::oblique ? Orbit{}
                                                                                 : three_quarter_orbit);
}

}  // namespace rastr
