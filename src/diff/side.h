#pragma once

#include <optional>
#include <string>

#include "formats/files/model_file.h"
#include "git/snapshot.h"
#include "picture/scene_source.h"

namespace rastr {

// How the two sides of a diff are read.
struct DiffLoading {
  Limits limits;
  std::string root;
  ModelSelection selection{.plate = all_plates};
  SceneOptions scene{};
  Variant variant{};
};

// One side of a diff, loaded.
struct DiffSide {
  enum class Kind { absent, image, scene, model };

  Kind kind = Kind::absent;
  std::string label{};  // what messages call it
  FileBytes image{};
  std::optional<Scene> scene{};
  ModelPtr model{};
};

// Tells by content what kind of file it is. "-" is standard input, and /dev/null a file that does not exist.
// A file that has no sign of any kind is taken for an image if `beside_image`, and else for a model.
DiffSide load_side(const std::string& path, const DiffLoading& loading, LoadLog& log,
                   bool beside_image = false);

// A file of a revision, with the side files of that revision.
DiffSide load_revision_side(git::Snapshot& snapshot, const std::string& path,
                            const git::Repository& repository, const DiffLoading& loading, LoadLog& log);

// A temporary file in which git has put a version of `path`; or of a file of its own name, if `path` is
// empty. Git does not say which revision that is, so a file that refers to others is looked up by its
// content: in HEAD, in the index, and then in the history. The history gives the last commit that holds it if
// `is_old`, and otherwise the first.
DiffSide load_git_copy(const std::string& file, const std::string& path, bool is_old,
                       const DiffLoading& loading, LoadLog& log);

}  // namespace rastr
