#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "render/render.h"
#include "scene_file/scene_file.h"

namespace rastr::testing {

// A value as JSON. Text is taken as it is.
struct Text {
  Text(const char* text) : json(text) {}
  Text(std::string text) : json(std::move(text)) {}
  Text(int number) : json(std::to_string(number)) {}
  Text(double number);
  Text(DVec2 vector);
  Text(DVec3 vector);
  Text(DVec4 vector);

  std::string json;
};

// Replaces each $ with the next value.
std::string with(std::string_view pattern, std::initializer_list<Text> values);
// Adds an entry to the inside of a list.
void append(std::string& list, const Text& entry);

using Edits = std::vector<SceneEdit>;

Scene scene_of(const std::string& json, const Edits& edits = {});

// A raw scene of one sample a pixel, with `members` in it. A unit of x or y is a pixel, from the bottom left.
// The eye is at z = 10 and the window depth is (10 - z) / 20. It has the unlit materials "white", "red",
// "green" and "blue", and the mesh "sheet", which fills the picture at z = 0.
std::string canvas(int width, int height, const std::string& members);

// A mesh that faces +z, with u and v from 0 to 1.
std::string rectangle(double left, double bottom, double right, double top, double z = 0);

// The same numbers with every standard library.
class Dice {
 public:
  explicit Dice(uint32_t seed) : random_(seed) {}

  int below(int count) { return static_cast<int>(random_() % count); }
  double between(double low, double high) { return low + (high - low) * below(1 << 24) / (1 << 24); }
  DVec3 within(DVec3 low, DVec3 high);

 private:
  std::mt19937 random_;
};

// A render, read in window coordinates and from 0 to 1.
struct Drawing : Frame {
  explicit Drawing(const Scene& scene, const RenderOptions& options = {}) : Frame(render(scene, options)) {}
  explicit Drawing(const std::string& json, const Edits& edits = {}) : Drawing(scene_of(json, edits)) {}

  int row_of(int y) const { return color.height - 1 - y; }
  DVec4 at(int x, int y) const;
  // The rows from the top, each followed by a space, with # where alpha is above 0 and a dot elsewhere.
  std::string art() const;
  // The sum of a channel, its centre of mass, and the box where it is above 0.
  double total(int channel = 3) const;
  DVec2 centroid(int channel = 3) const;
  Rect box(int channel = 3) const;
};

RenderStats stats_of(const Scene& scene);

DVec4 unit_color(Rgba8 pixel);
DVec4 grey(double value);
// IEC 61966-2-1.
double srgb_decoded(double value);
double srgb_encoded(double value);

// Tolerances are in 255ths, and `expected` is clamped to the range of a file.
::testing::AssertionResult is_color(DVec4 actual, DVec4 expected, double tolerance = 0.6);

// The colour at a pixel's centre, or nothing where it is not to be checked.
using Formula = std::function<std::optional<DVec4>(DVec2 center)>;
::testing::AssertionResult follows(const Drawing& drawing, const Formula& formula, double tolerance = 0.6);

::testing::AssertionResult same_bytes(const Frame& a, const Frame& b);
// Over red, green and blue.
double decibels_between(const Frame& a, const Frame& b);

}  // namespace rastr::testing
