#include <algorithm>

#include "render/bands/paths.h"
#include "render/merge/buffers.h"
#include "render/raster/visibility_buffer.h"
#include "render/simd/entry_points.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Columns that nothing touches are never cleared or resolved. The rest start and end on whole vectors.
Rect touched_area(const BandJob& job) {
  Columns columns = job.geometry.columns[job.bin()];
  for (const Shot& shot : job.plan.shots) {
    const bool clears = shot.background || shot.clear.color || shot.clear.stencil || shot.clear.depth;
    if ((clears || !shot.accum.empty()) && !shot.area.empty()) columns.add(shot.area.x, shot.area.x_end());
  }
  if (columns.begin >= columns.end) return {0, job.y, 0, job.height};
  const int begin = columns.begin & -16;
  return {begin, job.y, ((columns.end + 15) & -16) - begin, job.height};
}

bool reaches_band(const RunJob& run) {
  return std::any_of(run.chunks.begin(), run.chunks.end(), [bin = run.job.bin()](const Chunk& chunk) {
    return !chunk.primitives_in(bin).empty() || !chunk.micro_samples_in(bin).empty();
  });
}

void draw_deferred(const RunJob& run) {
  Band& band = run.job.band;
  fill_area(band, band.ids.data(), band.samples, band.area, splat_int(0));
  switch (run.shot.visibility) {
    case Visibility::z_buffer:
      find_nearest_by_z_buffer(run);
      break;
    case Visibility::warnock:
      find_nearest_by_warnock(run);
      break;
    default:
      find_nearest_by_painting(run);
      break;
  }
  if (!run.job.plan.depth_only()) shade_visibility_buffer(run, band.area);
}

void draw_shot(const BandJob& job, const Shot& shot, const std::vector<RunChunks>& chunks) {
  const Rect area = intersection(shot.area, job.band.area);
  if (area.empty()) return;
  clear_area(job, shot.clear, area);
  if (shot.background) draw_background(job, *shot.background, area);
  for (size_t i = 0; i < shot.runs.size(); ++i) {
    const RunJob run{job, shot, shot.runs[i], chunks[i]};
    if (!reaches_band(run)) continue;
    if (run.run.kind == Run::Kind::deferred) {
      draw_deferred(run);
    } else if (run.run.kind == Run::Kind::layered) {
      if (!job.plan.depth_only()) draw_layered(run);
    } else {
      draw_forward(run);
    }
  }
  accumulate(job, shot, area);
}

}  // namespace

void draw_band(const BandJob& job) {
  job.band.area = touched_area(job);
  reset_band(job);
  for (size_t i = 0; i < job.plan.shots.size(); ++i) draw_shot(job, job.plan.shots[i], job.geometry.shots[i]);
  write_frame_rows(job);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
