#include <algorithm>

#include "platform/limits.h"
#include "render/bands/paths.h"
#include "render/merge/stored_color.h"
#include "render/shade/shader.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Fragments of one draw that wait for a full batch.
struct Queue {
  const Draw* draw = nullptr;
  int count = 0;
  IntLaneArray ids;
  IntLaneArray x;      // fixed-point
  IntLaneArray y_tag;  // fixed-point y from the band's bottom, and from bit 16 a tag: see Collector
};

// A fragment's tag is the number of samples that it covers or, when each sample is shaded, its sample.
constexpr int tag_shift = 16;

// Gathers the fragments that the visibility buffer holds into full batches, shades them, and writes their
// colours.
class Collector {
 public:
  explicit Collector(const RunJob& run)
      : run_(run), band_(run.job.band), grid_(run.job.grid), shader_(run.job, run.shot) {}

  void collect_row(int left, int right, int y);
  void flush_all() {
    for (Queue& queue : queues_) {
      if (queue.count > 0) flush(queue, queue.count);
    }
  }

 private:
  // Rows cross several draws, so each of the recent ones has its own queues: one for whole vectors of pixels,
  // which stay together and are written as vectors, and one for the rest.
  static constexpr int queued_draws = 16;

  void turn_to_draw_of(int32_t id);
  void enqueue(Int ids, Mask present, Int x, Int y_tag);
  void collect_samples(int x, int y);
  void collect_mixed_pixels(int x, int y);
  void collect_many_samples(int x, int y);
  void flush(Queue& queue, int count);
  void write_colors(const Queue& queue, int count, size_t buffer);

  const RunJob& run_;
  Band& band_;
  const SampleGrid& grid_;
  Shader shader_;
  // The draw that was met last, and its two queues.
  int32_t first_id_ = 0;
  int32_t end_id_ = 0;
  Queue* current_ = queues_;
  Fragments fragments_;
  IntLaneArray pixels_;
  Queue queues_[2 * queued_draws];
};

void Collector::turn_to_draw_of(int32_t id) {
  const Draw* first = run_.shot.draws.data();
  const Draw* draw = &run_.draw_of(id);
  first_id_ = static_cast<int32_t>(draw->first_id);
  end_id_ = first_id_ + static_cast<int32_t>(draw->id_count());
  current_ = &queues_[2 * ((draw - first) % queued_draws)];
  for (Queue& queue : std::span(current_, 2)) {
    if (queue.draw != draw && queue.count > 0) flush(queue, queue.count);
    queue.draw = draw;
  }
}

HWY_INLINE void Collector::enqueue(Int ids, Mask present, Int x, Int y_tag) {
  while (any(present)) {
    const Mask own = but_not(present & less(ids, splat_int(end_id_)), less(ids, splat_int(first_id_)));
    Queue& queue = current_[all(own) ? 1 : 0];
    const int count = queue.count;
    pack(ids - first_id_, own, queue.ids.values + count);
    pack(x, own, queue.x.values + count);
    pack(y_tag, own, queue.y_tag.values + count);
    queue.count = count + count_of(own);
    if (queue.count >= batch_size) flush(queue, batch_size);
    present = but_not(present, own);
    if (any(present)) turn_to_draw_of(largest_of(where(present, ids)));
  }
}

void Collector::collect_samples(int x, int y) {
  const int32_t* ids = &band_.ids[band_.sample_at(x, y)];
  const SpanSamples samples = grid_.span(x, y);
  for (int i = 0; i < lanes * band_.samples; i += lanes) {
    const Int id = load(ids + i);
    enqueue(id, !is_zero(id), load(samples.x + i) + (x * subpixels - samples.x_shift),
            load(samples.y + i) + (y - band_.area.y) * subpixels +
                shift_left<tag_shift>(load(grid_.index_of() + i)));
  }
}

// A fragment is queued by the last of its pixel's samples that it covers.
void Collector::collect_mixed_pixels(int x, int y) {
  const int samples = band_.samples;
  const int32_t* ids = &band_.ids[band_.sample_at(x, y)];
  for (int i = 0; i < lanes * samples; i += lanes) {
    const Int id = load(ids + i);
    const Int index = load(grid_.index_of() + i);
    Mask leads = !is_zero(id);
    if (!any(leads)) continue;
    Int covered = splat_int(1);
    for (int apart = 1; apart < samples; ++apart) {
      leads = but_not(leads, less(index, splat_int(samples - apart)) & equal(id, load(ids + i + apart)));
      covered = covered - to_int(less(splat_int(apart - 1), index) & equal(id, load(ids + i - apart)));
    }
    enqueue(id, leads, shift_left<subpixel_bits>(load(grid_.pixel_of() + i) + x) + subpixels / 2,
            shift_left<tag_shift>(covered) + ((y - band_.area.y) * subpixels + subpixels / 2));
  }
}

// The same, without comparing every pair of samples: each pixel gives up its ids from the largest down.
void Collector::collect_many_samples(int x, int y) {
  const int samples = band_.samples;
  alignas(64) int32_t found[3][(max_samples_per_pixel + 1) * lanes];  // id, x and tag
  int count = 0;
  for (int pixel = x; pixel < x + lanes; ++pixel) {
    const int32_t* ids = &band_.ids[band_.sample_at(pixel, y)];
    for (int32_t id = INT32_MAX, left = samples; left > 0; ++count) {
      const Int below = splat_int(id);
      Int largest = splat_int(0);
      for (int i = 0; i < samples; i += lanes)
        largest = max(largest, where(first_lanes(samples - i) & less(load(ids + i), below), load(ids + i)));
      id = largest_of(largest);
      if (id == 0) break;
      int covered = 0;
      for (int i = 0; i < samples; i += lanes)
        covered += count_of(first_lanes(samples - i) & equal(load(ids + i), splat_int(id)));
      left -= covered;
      found[0][count] = id;
      found[1][count] = pixel * subpixels + subpixels / 2;
      found[2][count] = (covered << tag_shift) + (y - band_.area.y) * subpixels + subpixels / 2;
    }
  }
  for (int32_t* values : found) store(splat_int(0), values + count);
  for (int i = 0; i < count; i += lanes)
    enqueue(load(found[0] + i), first_lanes(count - i), load(found[1] + i), load(found[2] + i));
}

void Collector::collect_row(int left, int right, int y) {
  const int samples = band_.samples;
  const Int whole_pixel = splat_int((y - band_.area.y) * subpixels + subpixels / 2 + (samples << tag_shift));
  for (int x = left; x < right; x += lanes) {
    if (grid_.shades_samples()) {
      collect_samples(x, y);
      continue;
    }
    const int32_t* ids = &band_.ids[band_.sample_at(x, y)];
    const Int id = samples == 1 ? load(ids) : splat_int(ids[0]);
    Int differences = splat_int(0);
    for (int i = 0; i < lanes * samples; i += lanes) differences = differences | (load(ids + i) ^ id);
    if (all(is_zero(differences))) {
      enqueue(id, !is_zero(id), shift_left<subpixel_bits>(lane_numbers() + x) + subpixels / 2, whole_pixel);
    } else if (samples >= 12) {
      collect_many_samples(x, y);
    } else {
      collect_mixed_pixels(x, y);
    }
  }
}

void Collector::write_colors(const Queue& queue, int count, size_t buffer) {
  const Rgba& colors = shader_.color(buffer);
  const ColorSpace space = run_.job.plan.image.color_space;
  const bool layered = run_.run.kind == Run::Kind::layered;
  const bool discards = queue.draw->discards;
  const int samples = band_.samples;
  const bool adds_shares = samples > 1 && !band_.keeps_samples;
  const bool per_sample = grid_.shades_samples();
  ColorPlanes& planes = layered ? band_.colors[buffer].layer : band_.sample_colors(buffer);
  float* const channels[4] = {planes.channel(0), planes.channel(1), planes.channel(2), planes.channel(3)};
  Float backgrounds[4];
  for (int c = 0; c < 4; ++c)
    backgrounds[c] = summable(cleared_channel(band_.colors[buffer].background, c, space));

  for (int i = 0; i < count; i += lanes) {
    const int32_t* pixels = pixels_.values + i;
    const int present = std::min(lanes, count - i);
    const bool in_a_row = !band_.keeps_samples && all(equal(load(pixels), lane_numbers() + pixels[0]));
    const Float share = per_sample ? splat(1) : to_float(shift_right<tag_shift>(queue.y_tag.at(i)));
    alignas(64) float values[4][lanes];
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      Float value = layered ? colors.channels[c].at(i) : as_stored(colors.channels[c].at(i), space);
      if (c == 3 && discards) value = select(is_positive(shader_.kept().at(i)), value, splat(-1));
      if (adds_shares) value = (summable(value) - backgrounds[c]) * share;
      if (in_a_row && adds_shares) value = value + load(channels[c] + pixels[0]);
      store(value, in_a_row ? channels[c] + pixels[0] : values[c]);
    }
    if (in_a_row) continue;

    const auto put = [&](int lane, int at) {
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c)
        channels[c][at] = adds_shares ? channels[c][at] + values[c][lane] : values[c][lane];
    };
    for (int lane = 0; lane < present; ++lane) {
      if (!band_.keeps_samples) {
        put(lane, pixels[lane]);
      } else if (per_sample) {
        put(lane, pixels[lane] * samples + (queue.y_tag.values[i + lane] >> tag_shift));
      } else {
        const auto id = static_cast<int32_t>(queue.ids.values[i + lane] + queue.draw->first_id);
        for (int at = pixels[lane] * samples; at < (pixels[lane] + 1) * samples; ++at) {
          if (band_.ids[at] == id) put(lane, at);
        }
      }
    }
  }
}

void Collector::flush(Queue& queue, int count) {
  const auto bottom = static_cast<float>(band_.area.y);
  for (int i = 0; i < count; i += lanes) {
    const Int y = queue.y_tag.at(i) & ((1 << tag_shift) - 1);
    fragments_.ids.set(i, queue.ids.at(i));
    fragments_.x.set(i, to_float(queue.x.at(i)) * (1.0F / subpixels));
    fragments_.y.set(i, to_float(y) * (1.0F / subpixels) + bottom);
    pixels_.set(i, shift_right<subpixel_bits>(y) * band_.pixel_stride +
                       shift_right<subpixel_bits>(queue.x.at(i)) + Band::lead);
  }
  pixels_.set(count, splat_int(-1));
  fragments_.count = count;
  fragments_.pad();
  shader_.shade(*queue.draw, fragments_);
  for (size_t buffer = 0; buffer < band_.colors.size(); ++buffer) write_colors(queue, count, buffer);

  for (int i = 0; band_.has_pixel_outputs() && i < count; ++i) {
    const int pixel = pixels_.values[i];
    const bool has_first_sample = grid_.shades_samples()
                                      ? queue.y_tag.values[i] >> tag_shift == 0
                                      : band_.ids[pixel * band_.samples] ==
                                            static_cast<int32_t>(queue.ids.values[i] + queue.draw->first_id);
    const bool kept = !queue.draw->discards || shader_.kept().values[i] > 0;
    if (has_first_sample && kept) shader_.write_pixel_outputs(i, pixel);
  }
  queue.count -= count;
  for (IntLaneArray* field : {&queue.ids, &queue.x, &queue.y_tag}) field->set(0, field->at(count));
}

}  // namespace

void shade_visibility_buffer(const RunJob& run, const Rect& area) {
  Collector collector(run);
  for (int y = area.y; y < area.y_end(); ++y) collector.collect_row(area.x, area.x_end(), y);
  collector.flush_all();
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
