#include "render/geometry/geometry.h"

#include <deque>

#include "platform/parallel.h"
#include "render/geometry/assembler.h"
#include "render/visibility/depth_order.h"

namespace rastr {
namespace {

constexpr size_t spare_vertices = 16;
constexpr size_t min_task = 4096;  // primitives
constexpr size_t max_task = 131072;

// Some primitives of one draw. If `shared_vertices` is null they are the whole draw, and the slice's task
// transforms the vertices.
struct DrawSlice {
  uint32_t draw;
  size_t begin, end;
  ScreenVertex* shared_vertices;
};

// The slices that become one chunk. How a run is cut into tasks does not change the order of its primitives.
struct Task {
  size_t shot, run;
  std::vector<DrawSlice> slices{};
  size_t size = 0;
};

// Some vertices of a draw that several tasks share.
struct VertexRange {
  VertexJob job;
  size_t begin, end;
};

// In primitives.
struct TaskSizes {
  size_t usual;
  size_t max_whole_draw;
};

// Splitting a draw costs a trip through memory for its vertices. So with many workers, one that is up to half
// a worker's share stays whole.
TaskSizes choose_task_sizes(size_t primitives) {
  const auto workers = static_cast<size_t>(likely_worker_count());
  const size_t usual = std::max(min_task, primitives / (8 * workers));
  return {usual, std::max(2 * usual, primitives / std::max<size_t>(2 * workers, 8))};
}

struct alignas(128) Worker {
  ChunkWriter writer;
  Buffer<ScreenVertex> vertices{};
  RenderStats stats{};
};

Vec4 sides_of(const Rect& rect, int margin) {
  return Vec4(rect.x - margin, rect.x_end() + margin, rect.y - margin, rect.y_end() + margin);
}

bool is_wholly_inside(const Draw& draw, const Rect& area) {
  if (!draw.clip_planes.empty() || !draw.mesh->w.empty()) return false;
  for (int i = 0; i < 8; ++i) {
    const Vec4 p = draw.window_from_mesh * Vec4(draw.mesh->bounds.corner(i), 1);
    const Vec4 sides = sides_of(area, -1) * p.w;
    const float margin = 1e-4F * p.w;
    if (!(p.x > sides[0] && p.x < sides[1] && p.y > sides[2] && p.y < sides[3] && p.z > margin &&
          p.z < p.w - margin))
      return false;
  }
  return true;
}

VertexJob vertex_job(const Shot& shot, const Draw& draw, ScreenVertex* vertices) {
  return {&draw, sides_of(shot.view.viewport, 0), sides_of(shot.area, guard_pixels),
          is_wholly_inside(draw, shot.area), vertices};
}

class GeometryBuilder {
 public:
  GeometryBuilder(const Plan& plan, const SampleGrid& grid, const BinLayout& layout, const Kernels& kernels)
      : plan_(plan),
        grid_(grid),
        layout_(layout),
        kernels_(kernels),
        workers_(worker_count(), {{layout, grid}}) {}

  Geometry build(RenderStats& stats);

 private:
  void plan_tasks(size_t shot_index, size_t run_index, TaskSizes sizes);
  ScreenVertex* share_vertices(const Shot& shot, const Draw& draw);
  void assemble(const Shot& shot, const DrawSlice& slice, bool makes_micro_samples, Worker& worker) const;
  Chunk run_task(const Task& task, Worker& worker) const;
  void order_far_to_near(const Shot& shot, RunChunks& chunks);

  const Plan& plan_;
  const SampleGrid& grid_;
  BinLayout layout_;
  const Kernels& kernels_;
  std::vector<Worker> workers_;
  std::vector<Task> tasks_;
  std::deque<Buffer<ScreenVertex>> shared_vertices_;
  std::vector<VertexRange> vertex_ranges_;
};

ScreenVertex* GeometryBuilder::share_vertices(const Shot& shot, const Draw& draw) {
  constexpr size_t grain = 4096;
  const size_t count = draw.mesh->positions.size();
  const VertexJob job = vertex_job(shot, draw, shared_vertices_.emplace_back(count + spare_vertices).data());
  for (size_t begin = 0; begin < count; begin += grain)
    vertex_ranges_.push_back({job, begin, std::min(count, begin + grain)});
  return job.vertices;
}

void GeometryBuilder::plan_tasks(size_t shot_index, size_t run_index, TaskSizes sizes) {
  const size_t task_size = std::min(sizes.usual, max_task);
  const Shot& shot = plan_.shots[shot_index];
  const Run& run = shot.runs[run_index];
  tasks_.push_back({shot_index, run_index});
  for (size_t index = run.begin; index < run.end; ++index) {
    const size_t count = shot.draws[index].mesh->primitive_count();
    const bool split = count > sizes.max_whole_draw;
    ScreenVertex* vertices = split ? share_vertices(shot, shot.draws[index]) : nullptr;
    const size_t step = split ? task_size : count;
    for (size_t begin = 0; begin < count; begin += step) {
      const size_t end = std::min(count, begin + step);
      if (tasks_.back().size + (end - begin) > task_size && tasks_.back().size > 0) {
        tasks_.push_back({shot_index, run_index});
      }
      tasks_.back().slices.push_back({static_cast<uint32_t>(index), begin, end, vertices});
      tasks_.back().size += end - begin;
    }
  }
}

void GeometryBuilder::assemble(const Shot& shot, const DrawSlice& slice, bool makes_micro_samples,
                               Worker& worker) const {
  const Draw& draw = shot.draws[slice.draw];
  const size_t vertex_count = draw.mesh->positions.size();
  const bool shared = slice.shared_vertices != nullptr;
  if (!shared && worker.vertices.size() < vertex_count + spare_vertices) {
    worker.vertices = Buffer<ScreenVertex>(vertex_count + spare_vertices);
  }
  const VertexJob job = vertex_job(shot, draw, shared ? slice.shared_vertices : worker.vertices.data());
  if (!shared) kernels_.transform_vertices(job, 0, vertex_count);

  Assembler assembler(job, slice.draw, grid_, worker.writer, worker.stats);
  if (draw.drawn_as != Primitive::triangles || draw.item->has_twin != nullptr) {
    const auto add = draw.mesh->primitive == Primitive::triangles ? &Assembler::add_triangle
                     : draw.drawn_as == Primitive::lines          ? &Assembler::add_line
                                                                  : &Assembler::add_point;
    for (size_t i = slice.begin; i < slice.end; ++i) (assembler.*add)(i);
    return;
  }
  MicroSampleList* micro_samples =
      makes_micro_samples && draw.depth.identity ? &worker.writer.micro_samples() : nullptr;
  CullResult result;
  for (size_t first = slice.begin; first < slice.end; first += CullJob::block) {
    const auto count = static_cast<int>(std::min<size_t>(CullJob::block, slice.end - first));
    kernels_.cull_triangles({&draw, slice.draw, job.vertices, job.all_inside, &grid_, first, count,
                             &worker.writer.primitives(), micro_samples},
                            result);
    worker.stats.frustum_culled += result.outside_count;
    worker.stats.back_face_culled += result.back_face_count;
    for (int i = 0; i < result.kept_count; ++i) assembler.add_triangle(first + result.kept[i]);
  }
}

Chunk GeometryBuilder::run_task(const Task& task, Worker& worker) const {
  const Shot& shot = plan_.shots[task.shot];
  const bool makes_micro_samples = shot.runs[task.run].kind == Run::Kind::deferred &&
                                   shot.visibility == Visibility::z_buffer && grid_.regular();
  for (const DrawSlice& slice : task.slices) assemble(shot, slice, makes_micro_samples, worker);
  return worker.writer.finish();
}

void GeometryBuilder::order_far_to_near(const Shot& shot, RunChunks& chunks) {
  std::vector<ScreenPrimitive> primitives;
  for (const Chunk& chunk : chunks)
    primitives.insert(primitives.end(), chunk.primitives().begin(), chunk.primitives().end());
  chunks.clear();
  ChunkWriter& writer = workers_[0].writer;
  for (const uint32_t i : far_to_near(primitives, shot))
    writer.add(primitives[i], shot.draws[primitives[i].draw]);
  chunks.push_back(writer.finish());
}

Geometry GeometryBuilder::build(RenderStats& stats) {
  Geometry geometry{layout_, {}, std::vector<Columns>(layout_.count())};
  size_t primitives = 0;
  for (const Shot& shot : plan_.shots) {
    for (const Draw& draw : shot.draws) primitives += draw.mesh->primitive_count();
  }
  const TaskSizes sizes = choose_task_sizes(primitives);
  for (size_t shot = 0; shot < plan_.shots.size(); ++shot) {
    geometry.shots.emplace_back(plan_.shots[shot].runs.size());
    for (size_t run = 0; run < geometry.shots[shot].size(); ++run) plan_tasks(shot, run, sizes);
  }
  parallel_for(vertex_ranges_.size(), [&](size_t i, int /*worker*/) {
    kernels_.transform_vertices(vertex_ranges_[i].job, vertex_ranges_[i].begin, vertex_ranges_[i].end);
  });

  std::vector<Chunk> chunks(tasks_.size());
  parallel_for(tasks_.size(),
               [&](size_t i, int worker) { chunks[i] = run_task(tasks_[i], workers_[worker]); });
  for (size_t i = 0; i < tasks_.size(); ++i)
    geometry.shots[tasks_[i].shot][tasks_[i].run].push_back(std::move(chunks[i]));

  for (size_t shot = 0; shot < plan_.shots.size(); ++shot) {
    for (size_t run = 0; run < geometry.shots[shot].size(); ++run) {
      if (plan_.shots[shot].is_painted() && plan_.shots[shot].runs[run].kind == Run::Kind::deferred)
        order_far_to_near(plan_.shots[shot], geometry.shots[shot][run]);
    }
  }
  for (const Worker& worker : workers_) {
    stats += worker.stats;
    for (int bin = 0; bin < layout_.count(); ++bin) {
      geometry.columns[bin].add(worker.writer.columns()[bin].begin, worker.writer.columns()[bin].end);
    }
  }
  return geometry;
}

}  // namespace

Geometry build_geometry(const Plan& plan, const SampleGrid& grid, const BinLayout& layout,
                        const Kernels& kernels, RenderStats& stats) {
  return GeometryBuilder(plan, grid, layout, kernels).build(stats);
}

}  // namespace rastr
