#include "scene/sky.h"

#include <vector>

#include "math/elementary.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

Raster<Vec3> at_most_widest(Raster<Vec3> image) {
  const int across = (image.width - 1) / Sky::widest + 1;
  const int down = (image.height - 1) / (Sky::widest / 2) + 1;
  if (across == 1 && down == 1) return image;
  Raster<Vec3> reduced(image.width / across, image.height / down, Vec3(0));
  for (int y = 0; y < reduced.height * down; ++y) {
    for (int x = 0; x < reduced.width * across; ++x) reduced.at(x / across, y / down) += image.at(x, y);
  }
  for (Vec3& texel : reduced.pixels) texel /= static_cast<float>(across * down);
  return reduced;
}

// A lit rectangle that faces the subject.
class Softbox {
 public:
  Softbox(double azimuth, double elevation, DVec2 half_degrees, Vec3 radiance)
      : toward_(sky_direction({0.75 - azimuth / 360, 0.5 - elevation / 180})),
        across_(Vec3(cos_degrees(azimuth), 0, -sin_degrees(azimuth)) /
                static_cast<float>(tan_degrees(half_degrees.x))),
        up_(glm::cross(toward_, glm::normalize(across_)) / static_cast<float>(tan_degrees(half_degrees.y))),
        radiance_(radiance) {}

  Vec3 radiance_in(Vec3 direction) const {
    const float facing = glm::dot(direction, toward_);
    if (facing < 0.3F) return Vec3(0);
    const Vec2 at = glm::abs(Vec2(glm::dot(direction, across_), glm::dot(direction, up_))) / facing;
    const Vec2 inside = 1.0F - glm::smoothstep(0.8F, 1.2F, at);
    return radiance_ * (inside.x * inside.y * (1 - 0.12F * glm::dot(at, at)));
  }

 private:
  Vec3 toward_, across_, up_, radiance_;
};

Raster<Vec3> studio_image() {
  const Softbox boxes[] = {
      {-38, 47, {21, 17}, Vec3(1.0F, 0.98F, 0.95F) * 8.4F},  // the key light
      {62, 14, {13, 22}, Vec3(0.95F, 0.98F, 1.0F) * 1.2F},   // the fill
      {148, 34, {9, 22}, Vec3(3.6F)},                        // two rim lights
      {-128, 24, {7, 20}, Vec3(2.2F)},
  };
  Raster<Vec3> image(256, 128);
  std::vector<Vec3> level;
  level.reserve(image.width);
  for (int x = 0; x < image.width; ++x) level.emplace_back(sky_direction({(x + 0.5) / image.width, 0.5}));
  parallel_for(image.height, [&](size_t row, int /*worker*/) {
    const auto y = static_cast<int>(row);
    const Vec3 meridian = sky_direction({0.5, (y + 0.5) / image.height});
    for (int x = 0; x < image.width; ++x) {
      const Vec3 direction = level[x] * meridian.x + Vec3(0, meridian.y, 0);
      // Walls that darken to the floor, which is lit beneath the subject, so that metal shows a horizon.
      const float wall = 0.2F + 0.3F * direction.y + 0.06F * direction.z;
      const float floor = 0.3F - 0.1F * direction.y;
      Vec3 radiance(glm::mix(floor, wall, glm::smoothstep(-0.12F, 0.02F, direction.y)));
      for (const Softbox& box : boxes) radiance += box.radiance_in(direction);
      image.at(x, y) = radiance;
    }
  });
  return image;
}

}  // namespace

Sky::Sky(Raster<Vec3> image) : image_(at_most_widest(std::move(image))) {}

DVec3 sky_direction(DVec2 place) {
  const double azimuth = (place.x - 0.5) * 360;
  const double level = sin_degrees(place.y * 180);
  return {level * cos_degrees(azimuth), cos_degrees(place.y * 180), level * sin_degrees(azimuth)};
}

std::shared_ptr<const Sky> studio_sky() {
  static const auto sky = std::make_shared<const Sky>(studio_image());
  return sky;
}

}  // namespace rastr
