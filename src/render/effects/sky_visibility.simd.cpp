#include "render/effects/sky_shadow.h"
#include "render/simd/entry_points.h"
#include "render/simd/quads.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A vector of receivers as one cone's map sees them. Lengths are in its texels.
class ConeProbe {
 public:
  HWY_INLINE ConeProbe(const ConeMap& map, const Float3& position, const Float3& normal) : map_(map) {
    const auto along = [&](const Float3& v) RASTR_INLINE {
      return Float3{dot(v, splat(map.right)), dot(v, splat(map.up)), dot(v, splat(map.toward))};
    };
    normal_ = along(normal);
    at_ = (along(position) - splat(map.corner)) * splat(1 / map.texel) + normal_ * splat(0.6F);
  }

  // How far towards the sky the first caster lies at an offset across the map. It is 0 unless that is over
  // the receiver's own tangent plane, so a surface does not shade itself however wide the offset.
  HWY_INLINE Float blocker_distance(Float across, Float up) const {
    const auto size = static_cast<float>(map_.depth.width);
    const Float x = floor(at_.x + across);
    const Float y = floor(at_.y + up);
    const Mask inside = at_most(splat(0), min(x, y)) & less(max(x, y), splat(size));
    if (!any(inside)) return splat(0);
    const Float stored =
        gather(map_.depth.pixels.data(), nearest_int(where(inside, (size - 1 - y) * size + x)));
    const Float3 offset{x + 0.5F - at_.x, y + 0.5F - at_.y,
                        stored * (-map_.depth_range / map_.texel) - at_.z};
    const Float slack = (abs(offset.x) + abs(offset.y)) * 0.06F + 0.1F;
    return where(
        inside & less(stored, splat(1)) & less(slack, dot(offset, normal_)) & is_positive(offset.z + 1),
        offset.z + 1);
  }

  // A penumbra is as wide as the cone is at the blockers, so those are looked for first. A blocker that is
  // too near to reach the ray from where it stands does not count.
  HWY_INLINE Mask is_blocked(Float jitter_x, Float jitter_y) const {
    const float radius = std::min(map_.radius, 0.45F);
    const Float likely_distance =
        max(map_.middle / map_.texel - at_.z, splat(0)) + 0.25F * static_cast<float>(map_.depth.width);
    const Float search = likely_distance * radius + 0.7F;
    Float sum = blocker_distance(splat(0), splat(0));
    Float count = where(is_positive(sum), splat(1));
    const auto look = [&](Float across, Float up) RASTR_INLINE {
      const Float distance = blocker_distance(across, up);
      const Float counts = where(less(max(abs(across), abs(up)), distance * (1.5F * radius) + 1), splat(1));
      sum = sum + distance * counts;
      count = count + where(is_positive(distance), counts);
    };
    look(jitter_x * search, jitter_y * search);
    look(jitter_x * (search * 0.3F), jitter_y * (search * 0.3F));
    if (!any(is_positive(count))) return splat_mask(false);
    const Float reach = sum / max(count, splat(1)) * radius + 0.7F;
    return is_positive(count) & is_positive(blocker_distance(jitter_x * reach, jitter_y * reach));
  }

 private:
  const ConeMap& map_;
  Float3 normal_, at_;
};

}  // namespace

void find_sky_visibility(const SkyVisibilityJob& job, size_t begin, size_t end) {
  const SkyReceivers& in = job.receivers;
  for (size_t i = begin; i < end; i += lanes) {
    const auto vector = [&](const std::array<Buffer<float>, 3>& axes) RASTR_INLINE {
      return Float3{load(&axes[0][i]), load(&axes[1][i]), load(&axes[2][i])};
    };
    const Float3 position = vector(in.position);
    const Float3 normal = vector(in.normal);
    const Float3 mirrored = vector(in.mirrored);
    const Float alpha = load(&in.roughness[i]) * load(&in.roughness[i]);
    Float jitter_x = load(&in.jitter[0][i]);
    Float jitter_y = load(&in.jitter[1][i]);
    Float3 whole = all_three(splat(1e-20F));
    Float3 open = whole;
    for (const ConeMap& cone : job.cones) {
      // Turned by the golden angle for each cone, so that no receiver looks to one side of them all.
      const Float turned = jitter_x * -0.737369F - jitter_y * 0.675490F;
      jitter_y = jitter_x * 0.675490F - jitter_y * 0.737369F;
      jitter_x = turned;

      const Float facing = dot(normal, splat(cone.toward));
      if (!any(is_positive(facing))) continue;
      const Float cosine = max(facing, splat(0));
      // The reflection's lobe, made at least as wide as the cone.
      const Float width = alpha * alpha * 2 + cone.radius * cone.radius * 0.6F;
      const Float falloff = 1.0F / ((1.0F - dot(mirrored, splat(cone.toward))) + width);
      const Float lobe = (falloff * width) * (falloff * width) * falloff;
      const Float3 weights{cosine * cone.power, cosine * (cone.radius * cone.radius),
                           lobe * min(cosine * 4, splat(1)) * cone.power};
      whole = whole + weights;
      open =
          open + weights * where(!ConeProbe(cone, position, normal).is_blocked(jitter_x, jitter_y), splat(1));
    }
    store_quads({as_int(open.x / whole.x), as_int(open.y / whole.y), as_int(open.z / whole.z), splat_int(0)},
                job.visibility + i);
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
