#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "image/encode.h"
#include "picture/protected_files.h"
#include "picture/scene_source.h"
#include "platform/simd_level.h"

namespace rastr {

// The frames of each picture.
struct Sequence {
  int frames = 0;         // 0 for a still
  bool plays = false;     // whether time goes on from frame to frame
  int frames_a_turn = 0;  // of a turntable; 0 for none
  double frames_per_second = 20;
  bool animated = false;  // in one file, not numbered
  // A shard draws only some of the numbered frames. They count from 0.
  int first_drawn = 0;
  int drawn_every = 1;

  bool numbered() const { return frames > 0 && !animated; }
  int drawn_frames() const { return (frames - first_drawn + drawn_every - 1) / drawn_every; }
  int drawn_frame(size_t index) const { return first_drawn + static_cast<int>(index) * drawn_every; }
};

// Where each picture goes: to one file, or into a folder under a name made from its input's.
struct OutputNames {
  std::string file;  // when set, the next three are not used
  std::string folder;
  std::string pattern;    // such as "{stem}-{size}.webp"; empty gives the input's output_name
  std::string extension;  // for a name that does not end in an image format's

  // With several, the view or size is added before the extension, unless the pattern has a field for it.
  bool several_views = false;
  bool several_sizes = false;

  // Throws an Error when the pattern has a field that is unknown, or has no value in this run.
  std::string path(const Input& input, const Variant& variant, std::optional<int> frame) const;
};

// The pictures that render and thumb make of each input.
struct PicturePlan {
  SceneOptions scene;
  std::vector<Variant> variants;
  Sequence sequence;
  OutputNames names;
  EncodeOptions encode;
  SimdLevel simd = SimdLevel::baseline;
  int repeat = 1;
  uint64_t memory_budget = 0;  // for frames concurrently, in bytes; 0 is half of what the process may use
  bool print_scene = false;    // into the outcome's report
  bool draw = true;

  // A variant's only file, or its first frame's.
  std::string first_path(const Input& input, const Variant& variant) const;
};

// Keeps a run's outputs from overwriting its inputs or each other.
class OutputClaims {
 public:
  // Throws an Error when two pictures would have one name.
  OutputClaims(const std::vector<Input>& inputs, const PicturePlan& plan);

  // Call these two before the batch starts. protect() is for a file that the run reads, and claim() for one
  // that it writes; `owner` names what asked for it.
  void protect(const std::string& path) { protected_.add(path); }
  void claim(const std::string& path, const std::string& owner);

  // Throws when the path leads to an input, or to one of `files_read`.
  void check_overwrite(const std::string& path, const std::vector<std::string>& files_read) const;
  // The same for a file beside a picture, whose name is known only once its scene has been read.
  void check_side_file(const std::string& path, const std::vector<std::string>& files_read) const;

 private:
  ProtectedFiles protected_;
  std::map<std::string, std::string> owners_;  // by normal path
};

}  // namespace rastr
