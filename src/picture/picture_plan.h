#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "image/encode.h"
#include "picture/output_names.h"
#include "picture/protected_files.h"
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
  uint64_t memory_budget = 0;  // for frames side by side, in bytes; 0 is half of what the process may use
  bool print_scene = false;    // into the outcome's report
  bool draw = true;

  // A variant's only file, or its first frame's.
  std::string first_path(const Input& input, const Variant& variant) const;
};

// Keeps a run's files apart: from its inputs, and from each other.
class OutputClaims {
 public:
  // Throws an Error when two pictures would have one name.
  OutputClaims(const std::vector<Input>& inputs, const PicturePlan& plan);

  // These two are for before the batch. The first is for a file that the run reads, the second for one that
  // it writes; `owner` names what asked for it.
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
