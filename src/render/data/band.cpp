#include "render/data/band.h"

#include <algorithm>

#include "platform/limits.h"

namespace rastr {
namespace {

bool is_one_deferred_run(const Plan& plan) {
  if (plan.shots.size() != 1) return false;
  const Shot& shot = plan.shots[0];
  return !shot.clear.color && !shot.background && shot.accum.empty() && shot.runs.size() == 1 &&
         shot.runs[0].kind == Run::Kind::deferred;
}

ColorStore choose_store(const Plan& plan) {
  if (plan.image.antialias.samples > 1)
    return is_one_deferred_run(plan) ? ColorStore::sums : ColorStore::samples;
  return is_one_deferred_run(plan) && plan.product == Product::picture ? ColorStore::encoded
                                                                       : ColorStore::pixels;
}

bool uses_stencil(const Shot& shot) {
  return std::any_of(shot.draws.begin(), shot.draws.end(),
                     [](const Draw& draw) { return draw.state->stencil.has_value(); });
}

}  // namespace

Band::Band(const Plan& plan, int max_rows)
    : samples(plan.image.antialias.samples),
      pixel_stride(((plan.image.width + 31) / 16 | 1) * 16),
      store(choose_store(plan)) {
  const size_t pixel_count = lead + static_cast<size_t>(pixel_stride) * max_rows;
  const size_t sample_count = pixel_count * samples + max_samples_per_pixel;
  depth.resize(sample_count);
  ids.resize(sample_count);
  if (plan.outputs.stencil || std::any_of(plan.shots.begin(), plan.shots.end(), uses_stencil))
    stencil.resize(sample_count);
  if (plan.outputs.depth || plan.outputs.depth_pfm) distances.resize(pixel_count);
  if (plan.outputs.normals) normals.resize(pixel_count);
  if (plan.outputs.ids) object_ids.resize(pixel_count);

  std::array<bool, 2> accumulates{};
  bool has_layers = false;
  for (const Shot& shot : plan.shots) {
    for (const Run& run : shot.runs) has_layers = has_layers || run.kind == Run::Kind::layered;
    if (!shot.accum.empty()) accumulates[shot.accum_buffer] = true;
    if (shot.is_painted()) painted_depth.resize(sample_count);
  }
  colors.resize(plan.depth_only() ? 0 : 1 + plan.targets.size());
  for (size_t index = 0; index < colors.size(); ++index) {
    ColorBuffer& buffer = colors[index];
    buffer.background = working_color(index == 0 ? plan.image.background : plan.targets[index - 1].background,
                                      plan.image.color_space);
    if (store == ColorStore::encoded) {
      buffer.encoded.resize(pixel_count);
    } else {
      buffer.pixels = ColorPlanes(pixel_count);
    }
    if (store == ColorStore::samples) buffer.samples = ColorPlanes(sample_count);
    if (has_layers) buffer.layer = ColorPlanes(sample_count);
    for (int i = 0; i < 2; ++i) {
      if (accumulates[i]) buffer.accumulated[i] = ColorPlanes(pixel_count);
    }
  }
}

}  // namespace rastr
