#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "math/bounds.h"
#include "scene/image_settings.h"
#include "scene/label.h"
#include "scene/pass.h"

namespace rastr {

// A further colour buffer, written to a file of its own. Its source is one term of the material's shading.
enum class TargetSource { color, base, emissive, specular };

struct ColorTarget {
  std::string name;
  TargetSource source = TargetSource::color;
  Color background{0};
};

// The buffers to write beside the picture.
struct Outputs {
  bool depth = false;                // a 16-bit PNG
  std::optional<DVec2> depth_range;  // the distances of its 0 and 65535; left out, 0 and the camera's far
  bool depth_pfm = false;
  bool normals = false;
  bool ids = false;
  bool stencil = false;
};

// Averages `frames` pictures in the accumulation buffer, spread over the objects' motion and over the lens.
struct Exposure {
  int frames = 16;                          // 1 to 1024
  double aperture = 0;                      // the lens' diameter in world units
  std::optional<double> focus;              // the distance that is sharp; left out, the target's
  std::optional<double> shutter_seconds{};  // what the passes' instants span; left out, half a frame
};

// `files` writes each eye to its own; `side_by_side` is twice the image's width; `anaglyph` is red and cyan.
enum class StereoMode { files, side_by_side, anaglyph };

struct Stereo {
  StereoMode mode = StereoMode::side_by_side;
  std::optional<double> convergence;  // the distance with no parallax; left out, the target's
  std::optional<double> separation;   // between the eyes; left out, a thirtieth of the convergence
};

// A room. Its objects can be seen from another only through portals.
struct Cell {
  std::string name;
  Bounds bounds;
};

struct Portal {
  std::array<size_t, 2> cells{};
  std::vector<DVec3> points;  // the opening's outline in world space
};

// What `rastr check` forgives in this scene.
struct CheckSettings {
  std::optional<int> tolerance;
  std::optional<uint64_t> max_pixels;
  std::optional<double> min_psnr;
  std::optional<double> min_ssim;
  bool ignore_antialiasing = false;
  std::vector<Rect> ignore;  // in window coordinates, like a scissor
  Outputs outputs;           // those that are compared beside the colours
};

class Paging;
struct SequenceLabels;

struct Scene {
  ImageSettings image;
  std::vector<Pass> passes;
  double time = 0;  // picks between a texture's frames

  std::vector<Label> labels;
  // The labels at some moments of a sequence of frames. A fitted camera leaves room for these instead, to
  // hold still.
  std::shared_ptr<const SequenceLabels> sequence_labels;

  std::vector<ColorTarget> targets;  // at most 8
  Outputs outputs;
  std::optional<Exposure> exposure;
  std::optional<Stereo> stereo;
  std::vector<Cell> cells;
  std::vector<Portal> portals;
  CheckSettings check;
  std::vector<ImageUse> images;  // those that it names itself, and that have yet to be decoded
  Paging* feedback = nullptr;    // set for a feedback pass, which reads stand-ins for large textures
};

}  // namespace rastr
