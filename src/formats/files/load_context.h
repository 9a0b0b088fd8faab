#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "platform/limits.h"

namespace rastr {

class ArchiveFolder;
class AssetCache;
class Bitmap;
class DecompressionBudget;
class DeferredBitmaps;
class TextureBudget;

// What a model file offers to choose from.
struct ModelContents {
  struct Plate {
    std::string name;
    std::vector<std::string> objects;
  };
  std::vector<Plate> plates;         // of a slicer's project
  std::vector<std::string> entries;  // the models in a zip archive
};

// The rules for loading one input, and the record of what that touched.
struct LoadContext {
  Limits limits;
  std::string root;             // when set, every file referred to must lie inside this folder
  AssetCache* cache = nullptr;  // shares meshes and textures between inputs
  int picture_side = 2048;      // in pixels: curved CAD surfaces are meshed to look smooth at this size
  DeferredBitmaps* deferred = nullptr;  // when set, a model's large textures are left to it to decode
  // read_model sets these three while it runs. References lead into the archive alone, when there is one.
  const ArchiveFolder* archive = nullptr;
  DecompressionBudget* decompression = nullptr;
  TextureBudget* texture_budget = nullptr;

  ModelContents contents;                  // of the model last read
  std::vector<std::string> warnings;       // each names its file
  std::vector<std::string> files_read;     // the input and all that it refers to
  std::vector<std::string> files_missing;  // looked for in vain: the picture changes if one appears
  std::vector<std::string> libraries;      // of the importers that ran, such as "Assimp 5.2.5"
  uint64_t texture_pixels = 0;             // so far, against limits.texture_pixels
  std::map<std::string, std::shared_ptr<const Bitmap>> bitmaps;  // by path: each is decoded and counted once

  // The same rules with an empty record, for work that is shared or runs on another thread.
  LoadContext branch() const;
  // Adds a branch's record to this one. Past the texture limit it throws, having added only the files.
  void merge(const LoadContext& other);
};

// LoadContext::picture_side for a picture. It is rounded up, so that pictures of like sizes share a mesh.
int picture_side_for(int width, int height);

// Appends to one of a context's lists, unless that has just been said.
void record(std::vector<std::string>& list, const std::string& entry);

void warn(LoadContext& context, const std::string& file, const std::string& cause);

// Reports what finish_mesh dropped from a file's meshes, if anything.
void warn_of_dropped(size_t dropped, const std::string& path, LoadContext& context);

}  // namespace rastr
