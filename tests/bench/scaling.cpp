#include <cstdio>
#include <thread>

#include "bench/process.h"
#include "bench/rows.h"
#include "bench/serial_share.h"
#include "bench/table.h"
#include "gl/load_scene.h"
#include "mesh/shapes.h"
#include "scene/census.h"

namespace rastr::bench {
namespace {

// Two frames at once, each on one thread.
Work concurrently(const Work& work) {
  return [alone = on_threads(1, work)] {
    const std::jthread other(alone);
    alone();
  };
}

void print_growth(const std::string& what, const Scene& small, const Scene& large) {
  const std::vector<double> ms = race({frame_of(small), frame_of(large)});
  print_row({what, duration(ms[0]), duration(ms[1]), times(ms[1] / ms[0])});
}

Scene sphere_scene(int segments) {
  Scene scene = mesa::load_scene(scene_path("bunny"));
  Object& object = scene.passes[0].objects[0];
  Model sphere;
  sphere.pieces.push_back({std::make_shared<const Mesh>(make_shape(Shape::sphere, segments))});
  object.model = std::make_shared<const Model>(sphere);
  object.parent_from_object = scaling(DVec3(2));
  return scene;
}

void grow_triangles() {
  const Scene coarse = sphere_scene(512);
  const Scene fine = sphere_scene(1620);
  print_growth("a sphere of " + std::to_string(take_census(coarse).triangles) + " and of " +
                   std::to_string(take_census(fine).triangles) + " triangles",
               coarse, fine);
}

void grow_instances() {
  const Scene crowd = mesa::load_scene(scene_path("crowd"));
  Scene few = crowd;
  std::vector<Object>& bunnies = few.passes[0].objects[0].children;
  // The diagonal of the ten by ten grid, so that they are as large on the screen as the rest.
  for (size_t i = 1; i < 10; ++i) bunnies[i] = bunnies[11 * i];
  bunnies.resize(10);
  print_growth("crowd with 10 and with 100 instances", few, crowd);
}

void grow_pixels() {
  const Scene small = mesa::load_scene(scene_path("yard-msaa"));
  Scene large = small;
  large.image.width = 6072;
  large.image.height = 3415;
  print_growth("yard-msaa at 1920x1080 and 6072x3415", small, large);
}

CommandLine line_at_size(const std::string& scene, const std::string& size, const std::string& output) {
  return rastr_line({"render", scene_path(scene), "--size", size, "-o", output});
}

void grow_height() {
  const double low = usage_of(line_at_size("floor", "1920x1080", "/dev/null")).peak_bytes;
  const double tall = usage_of(line_at_size("floor", "1920x10800", "/dev/null")).peak_bytes;
  print_row({"peak memory for floor at 1920x1080 and 1920x10800", megabytes(low), megabytes(tall),
             times(tall / low)});
}

}  // namespace

void threads_row() {
  print_heading("Two threads against one",
                {"scene", "1 thread", "2 threads", "ratio", "two frames at once", "serial share"});
  for (const char* name : {"crowd", "glass"}) {
    const Scene scene = mesa::load_scene(scene_path(name));
    const std::vector<double> ms = fastest_runs(
        {on_threads(1, frame_of(scene)), on_threads(2, frame_of(scene)), concurrently(frame_of(scene))},
        4000);
    print_row({name, duration(ms[0]), duration(ms[1]), times(ms[0] / ms[1]), times(2 * ms[0] / ms[2]),
               frame_serial_share(scene_path(name))});
  }
}

void scaling_row() {
  print_heading("Ten times the work", {"work", "1x", "10x", "ratio"});
  grow_triangles();
  grow_instances();
  grow_pixels();
  grow_height();
}

void heavy_scenes_row() {
  print_heading("Small scene files that draw much",
                {"scene", "whole process", "peak memory", "serial share", "serial share of the frame"});
  for (const std::string name : {"glass-bunnies", "exposure-shadow"}) {
    const CommandLine line = rastr_line({"render", scene_path(name), "-o", work_path(name + ".png")});
    print_row({name, duration(race({process_of(line)})[0]), megabytes(usage_of(line).peak_bytes),
               process_serial_share(line), frame_serial_share(scene_path(name))});
  }
}

void poster_row() {
  print_heading("A 32768x32768 PNG of the bunny scene",
                {"whole process", "file", "peak memory", "serial share"});
  const std::string path = work_path("poster.png");
  const CommandLine line = line_at_size("bunny", "32768", path);
  const Usage usage = usage_of(line);
  print_row({duration(usage.milliseconds),
             megabytes(static_cast<double>(FileBytes::read(path).view().size())), megabytes(usage.peak_bytes),
             process_serial_share(line)});
  std::remove(path.c_str());
}

}  // namespace rastr::bench
