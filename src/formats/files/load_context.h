#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "platform/limits.h"
#include "scene/model.h"

namespace rastr {

class ArchiveFolder;
class AssetCache;
class DecompressionBudget;

// Where a file's references lead. Unwrapping a file makes a new scope for its content.
struct FileScope {
  std::string root{};                                    // when set, every file must lie inside this folder
  AssetCache* cache = nullptr;                           // shares what is loaded here between inputs
  std::shared_ptr<const ArchiveFolder> archive{};        // when set, references lead into it alone
  std::shared_ptr<DecompressionBudget> decompression{};  // of the model that is being read
  // Optional, for a folder that is filled on demand. It gets each path before that is looked at, and a path
  // that ends in a slash when all of a folder's files may be needed.
  std::function<void(const std::string& path)> fetch{};
};

// What loading has touched and found. It only grows.
struct LoadLog {
  std::vector<std::string> warnings;       // each names its file
  std::vector<std::string> files_read;     // the input and all that it refers to
  std::vector<std::string> files_missing;  // looked for in vain: the picture changes if one appears
  std::vector<std::string> libraries;      // of the importers that ran, such as "Assimp 5.2.5"
  std::vector<ImageUse> images;            // that a reader has opened. They go to its model

  // Adds all but the images of another log.
  void append(const LoadLog& other);
};

// What every stage of loading is given. It is passed by value.
struct LoadContext {
  const Limits& limits;
  const FileScope& scope;
  LoadLog& log;
};

// Runs work(context) with an empty log, and then appends that, also after an error: no output may overwrite a
// file that was read.
template <class Work>
auto with_own_log(LoadContext context, const Work& work) {
  LoadLog log;
  try {
    auto result = work(LoadContext{context.limits, context.scope, log});
    context.log.append(log);
    return result;
  } catch (...) {
    context.log.append(log);
    throw;
  }
}

// Appends to one of a log's lists, unless that has just been said.
void record(std::vector<std::string>& list, const std::string& entry);
void warn(LoadContext context, const std::string& file, const std::string& cause);
// Reports what finish_mesh dropped from a file's meshes, if anything.
void warn_of_dropped(size_t dropped, const std::string& path, LoadContext context);

}  // namespace rastr
