#include <algorithm>
#include <span>

#include "platform/limits.h"
#include "render/bands/paths.h"
#include "render/merge/visible_fragments.h"
#include "render/shade/shader.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Fragments of one draw that wait for a full batch.
struct Queue {
  const Draw* draw = nullptr;
  Fragments fragments;
  IntLaneArray places;
};

// A vector of fragments, some lanes of which may be empty.
struct FoundFragments {
  Int ids;  // 0 for none
  Float x, y;
  Int places;
};

// Gathers the fragments that the visibility buffer holds into full batches, shades them, and writes their
// colours.
class Collector {
 public:
  explicit Collector(const RunJob& run)
      : run_(run), band_(run.job.band), grid_(run.job.grid), shader_(run.job, run.shot) {}

  void collect_row(int left, int right, int y);
  void flush_all() {
    for (Queue& queue : queues_) {
      if (queue.fragments.count > 0) flush(queue);
    }
  }

 private:
  // Rows cross several draws, so each of the recent ones has its own queues. The second is for whole vectors,
  // which stay together and are written as vectors, and the first for the rest.
  static constexpr int queued_draws = 16;

  void turn_to_draw_of(int32_t id);
  void enqueue(const FoundFragments& found);
  void enqueue_by_draw(const FoundFragments& found);
  template <class Collect>
  void for_each_pixel_vector(int left, int right, int y, const Collect& collect);
  template <int Samples>
  void collect_multisampled(int left, int right, int y);
  void collect_samples(int left, int right, int y);
  void flush(Queue& queue);
  void write_pixel_outputs(const Queue& queue, int count) const;

  const RunJob& run_;
  Band& band_;
  const SampleGrid& grid_;
  Shader shader_;
  // The ids of the draw that was met last, and its two queues.
  int32_t first_id_ = 1;
  int32_t last_id_ = 0;
  Queue* current_ = queues_;
  Queue queues_[2 * queued_draws];
};

void Collector::turn_to_draw_of(int32_t id) {
  const Draw* first = run_.shot.draws.data();
  const Draw* draw = &run_.draw_of(id);
  first_id_ = static_cast<int32_t>(draw->first_id);
  last_id_ = first_id_ + static_cast<int32_t>(draw->id_count()) - 1;
  current_ = &queues_[2 * ((draw - first) % queued_draws)];
  for (Queue& queue : std::span(current_, 2)) {
    if (queue.draw != draw && queue.fragments.count > 0) flush(queue);
    queue.draw = draw;
  }
}

HWY_INLINE void Collector::enqueue_by_draw(const FoundFragments& found) {
  for (Mask left = !is_zero(found.ids); any(left);) {
    const Int ids = found.ids - first_id_;
    const Mask own = but_not(left, is_negative(ids | (splat_int(last_id_) - found.ids)));
    Queue& queue = current_[0];
    Fragments& fragments = queue.fragments;
    const int count = fragments.count;
    const Packer packer(own);
    packer.store(ids, fragments.ids.values + count);
    packer.store(found.x, fragments.x.values + count);
    packer.store(found.y, fragments.y.values + count);
    packer.store(found.places, queue.places.values + count);
    fragments.count = count + packer.count();
    if (fragments.count >= batch_size) flush(queue);
    left = but_not(left, own);
    if (any(left)) turn_to_draw_of(largest_of(where(left, found.ids)));
  }
}

HWY_INLINE void Collector::enqueue(const FoundFragments& found) {
  const Int ids = found.ids - first_id_;
  if (any(is_negative(ids | (splat_int(last_id_) - found.ids)))) {
    enqueue_by_draw(found);
    return;
  }
  Queue& queue = current_[1];
  Fragments& fragments = queue.fragments;
  const int count = fragments.count;
  fragments.ids.set(count, ids);
  fragments.x.set(count, found.x);
  fragments.y.set(count, found.y);
  queue.places.set(count, found.places);
  fragments.count = count + lanes;
  if (count + lanes == batch_size) flush(queue);
}

// Calls collect(ids, centres) for each vector of a row's pixels, with their samples' ids. The FoundFragments
// have no ids and no tags yet.
template <class Collect>
HWY_INLINE void Collector::for_each_pixel_vector(int left, int right, int y, const Collect& collect) {
  const int step = lanes * band_.samples;
  const int32_t* ids = &band_.ids[band_.sample_at(left, y)];
  const int row_start = band_.pixel_at(0, y);
  for (int x = left; x < right; x += lanes, ids += step) {
    const Int columns = lane_numbers() + x;
    collect(ids, FoundFragments{splat_int(0), to_float(columns) + 0.5F, splat(static_cast<float>(y) + 0.5F),
                                shift_left<place_tag_bits>(columns + row_start)});
  }
}

// Makes one fragment for each distinct id among a pixel's samples, from the largest id down. `Samples` is 0
// when the sample count is known only at run time.
template <int Samples>
void Collector::collect_multisampled(int left, int right, int y) {
  const int samples = Samples != 0 ? Samples : band_.samples;
  for_each_pixel_vector(left, right, y, [&](const int32_t* ids, const FoundFragments& centres) RASTR_INLINE {
    Int largest = splat_int(ids[0]);
    Int differences = splat_int(0);
    for (int i = 0; i < lanes * samples; i += lanes) differences = differences | (load(ids + i) ^ largest);
    if (all(is_zero(differences))) {
      if (ids[0] != 0) enqueue({largest, centres.x, centres.y, centres.places + samples});
      return;
    }
    Int planes[Samples != 0 ? Samples : max_samples_per_pixel];  // one sample of each pixel
    for (int first = 0; first < samples; first += 4) {
      const Quads four = load_quads([&](int lane) RASTR_INLINE { return ids + lane * samples + first; });
      planes[first] = four.a;
      planes[first + 1] = four.b;
      planes[first + 2] = four.c;
      planes[first + 3] = four.d;
    }
    while (true) {
      largest = planes[0];
      for (int s = 1; s < samples; ++s) largest = max(largest, planes[s]);
      if (all(is_zero(largest))) return;
      Int places = centres.places;
      for (int s = 0; s < samples; ++s) {
        const Mask taken = equal(planes[s], largest);
        places = places - to_int(taken);
        planes[s] = where(!taken, planes[s]);
      }
      enqueue({largest, centres.x, centres.y, places});
    }
  });
}

void Collector::collect_samples(int left, int right, int y) {
  const int count = lanes * band_.samples;
  const int32_t* pixel_of = grid_.pixel_of();
  const int32_t* index_of = grid_.index_of();
  for (int x = left; x < right; x += lanes) {
    const int32_t* ids = &band_.ids[band_.sample_at(x, y)];
    const SpanSamples samples = grid_.span(x, y);
    const Int first_pixel = splat_int(band_.pixel_at(x, y));
    for (int i = 0; i < count; i += lanes) {
      const Int id = load(ids + i);
      if (all(is_zero(id))) continue;
      enqueue({id, to_float(load(samples.x + i) + (x * subpixels - samples.x_shift)) * (1.0F / subpixels),
               to_float(load(samples.y + i)) * (1.0F / subpixels) + static_cast<float>(y),
               shift_left<place_tag_bits>(load(pixel_of + i) + first_pixel) + load(index_of + i)});
    }
  }
}

void Collector::collect_row(int left, int right, int y) {
  if (grid_.shades_samples()) {
    collect_samples(left, right, y);
  } else if (band_.samples == 1) {
    for_each_pixel_vector(left, right, y,
                          [&](const int32_t* ids, const FoundFragments& centres) RASTR_INLINE {
                            enqueue({load(ids), centres.x, centres.y, centres.places});
                          });
  } else if (band_.samples == 4) {
    collect_multisampled<4>(left, right, y);
  } else {
    collect_multisampled<0>(left, right, y);
  }
}

// A pixel's distance, normal and id are those of its first sample.
void Collector::write_pixel_outputs(const Queue& queue, int count) const {
  for (int i = 0; i < count; ++i) {
    const int pixel = queue.places.values[i] >> place_tag_bits;
    const auto id = static_cast<int32_t>(queue.fragments.ids.values[i] + queue.draw->first_id);
    const bool has_first_sample = grid_.shades_samples() ? (queue.places.values[i] & place_tag_mask) == 0
                                                         : band_.ids[pixel * band_.samples] == id;
    const bool kept = !queue.draw->discards || shader_.kept().values[i] > 0;
    if (has_first_sample && kept) shader_.write_pixel_outputs(i, pixel);
  }
}

// Shades a batch, or all that there is. What is left moves to the queue's front.
void Collector::flush(Queue& queue) {
  Fragments& fragments = queue.fragments;
  const int count = std::min(fragments.count, batch_size);
  const int left = fragments.count - count;
  fragments.count = count;
  fragments.pad();
  shader_.shade(*queue.draw, fragments);
  const bool contiguous = (&queue - queues_) % 2 == 1;
  for (size_t buffer = 0; buffer < band_.colors.size(); ++buffer) {
    write_visible_fragments(
        run_.job, buffer, run_.run.kind == Run::Kind::layered,
        {*queue.draw, fragments.ids, queue.places, count, contiguous, shader_.color(buffer), shader_.kept()});
  }
  if (band_.has_pixel_outputs()) write_pixel_outputs(queue, count);
  fragments.count = left;
  if (left == 0) return;
  for (IntLaneArray* field : {&fragments.ids, &queue.places}) field->set(0, field->at(count));
  for (LaneArray* field : {&fragments.x, &fragments.y}) field->set(0, field->at(count));
}

}  // namespace

void shade_visibility_buffer(const RunJob& run, const Rect& area) {
  Collector collector(run);
  // A batch from a few short rows reads fewer vertices and texels than one from a long row.
  constexpr int tile_width = 64;
  for (int left = area.x; left < area.x_end(); left += tile_width) {
    const int right = std::min(left + tile_width, area.x_end());
    for (int y = area.y; y < area.y_end(); ++y) collector.collect_row(left, right, y);
  }
  collector.flush_all();
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
