#include "diff/side.h"

#include "formats/files/references.h"
#include "formats/prepare_model.h"
#include "picture/input.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "scene_file/recognize.h"

namespace rastr {
namespace {

DiffSide load_in_scope(const std::string& path, const DiffLoading& loading, LoadContext context,
                       bool beside_image) {
  DiffSide side{.label = display_name(path)};
  if (path == "/dev/null") return side;
  const FileBytes bytes = path == "-" ? FileBytes::read_standard_input() : read_file(path, context);
  const InputKind kind = recognize_input(path, bytes.view());
  try {
    if (kind == InputKind::scene) {
      side.kind = DiffSide::Kind::scene;
      SceneSource(path, bytes, loading.scene, context)
          .prepare_stills({&loading.variant, 1}, best_simd_level(), context,
                          [&](const Variant& /*variant*/, const Scene& scene) { side.scene = scene; });
    } else if (kind == InputKind::image || (kind == InputKind::unknown && beside_image)) {
      side.kind = DiffSide::Kind::image;
      side.image = bytes;
    } else {
      side.kind = DiffSide::Kind::model;
      const ModelSource source =
          read_model({.path = side.label, .bytes = bytes.view(), .selection = loading.selection}, context);
      bytes.check_intact();
      const ModelPtr model =
          prepare_model(source, side_without_picture, context.limits.texture_pixels.max, context);
      side.model = std::make_shared<const Model>(split_by_part(*without_damaged_images(model, context)));
    }
  } catch (const Error& error) {
    throw error.in_file(side.label);
  }
  return side;
}

// Finds the revision that holds a blob under a path, or under a file name that ends `file`'s.
class BlobFinder {
 public:
  BlobFinder(const git::Repository& repository, const std::string& file, const std::string& path)
      : repository_(repository),
        path_(path),
        name_(file_name_of(file)),
        blob_(repository.blob_id(absolute_path(file), path.empty() ? name_ : path)) {}

  bool find(bool is_old) {
    if (try_commit("HEAD") || try_tree(repository_.index())) return true;
    const std::vector<std::string> commits = repository_.commits_touching(blob_);
    return std::ranges::any_of(commits, [&](const std::string& commit) {
      return (is_old && try_commit(commit + "^")) || try_commit(commit);
    });
  }

  git::Tree tree;
  std::string found_path;

 private:
  bool try_commit(const std::string& revision) {
    try {
      return try_tree(repository_.tree(repository_.resolve(revision)));
    } catch (const Error&) {
      return false;  // the first commit has no parent, and a new repository no HEAD
    }
  }

  bool try_tree(git::Tree candidate) {
    const auto holds_it = [&](const auto& entry) {
      return entry.second.blob == blob_ &&
             (path_.empty() ? name_.ends_with(file_name_of(entry.first)) : entry.first == path_);
    };
    const auto entry = std::ranges::find_if(candidate, holds_it);
    if (entry == candidate.end()) return false;
    found_path = entry->first;
    tree = std::move(candidate);
    return true;
  }

  const git::Repository& repository_;
  std::string path_;
  std::string name_;
  std::string blob_;
};

// Loads a file with `from` replaced by `to` in its label, error and warnings.
DiffSide load_renamed(const std::string& file, const std::string& from, const std::string& to,
                      const DiffLoading& loading, const FileScope& scope, LoadLog& log) {
  try {
    DiffSide side = load_in_scope(file, loading, {loading.limits, scope, log}, false);
    side.label = replace_all(side.label, from, to);
    for (std::string& warning : log.warnings) warning = replace_all(warning, from, to);
    return side;
  } catch (const Error& error) {
    throw Error({}, replace_all(error.what(), from, to), error.kind());
  }
}

}  // namespace

DiffSide load_side(const std::string& path, const DiffLoading& loading, LoadLog& log, bool beside_image) {
  return load_in_scope(path, loading, {loading.limits, FileScope{loading.root}, log}, beside_image);
}

DiffSide load_revision_side(git::Snapshot& snapshot, const std::string& path,
                            const git::Repository& repository, const DiffLoading& loading, LoadLog& log) {
  FileScope scope;
  if (!loading.root.empty()) {
    const bool is_below = is_inside(loading.root, repository.top());
    scope.root = join_path(snapshot.folder(), is_below ? relative_path(loading.root, repository.top()) : "");
  }
  // Readers go on without a file that they can't get, but here that would show a change that was not made.
  struct FetchFailed {
    Error error;
  };
  scope.fetch = [&](const std::string& wanted) {
    try {
      snapshot.supply(wanted);
    } catch (const Error& error) {
      throw FetchFailed{error};
    }
  };
  const std::string prefix = snapshot.label().empty() ? "" : snapshot.label() + ":";
  try {
    return load_renamed(snapshot.extract(path), snapshot.folder() + "/", prefix, loading, scope, log);
  } catch (const FetchFailed& failure) {
    throw Error(failure.error);
  }
}

DiffSide load_git_copy(const std::string& file, const std::string& path, bool is_old,
                       const DiffLoading& loading, LoadLog& log) {
  const auto load_as_it_is = [&](LoadLog& own) {
    return load_renamed(file, file, path.empty() ? file_name_of(file) : path, loading, {loading.root}, own);
  };
  const bool is_working_file =
      path.empty() ? !file.starts_with('/') : file_status(file).id == file_status(path).id;
  if (file == "/dev/null" || is_working_file) return load_as_it_is(log);
  try {
    // Only a reader can tell whether the file refers to others, and the search of the history is slow.
    LoadLog alone;
    DiffSide side = load_as_it_is(alone);
    if (alone.files_missing.empty() && alone.files_read.size() <= 1) {
      log.append(alone);
      return side;
    }
  } catch (const Error&) {  // it may only lack its side files
  }
  std::optional<git::Repository> repository;
  std::optional<git::Snapshot> snapshot;
  std::string found_path;
  try {
    BlobFinder finder(repository.emplace(), file, path);
    if (finder.find(is_old)) snapshot.emplace(*repository, std::move(finder.tree), "");
    found_path = finder.found_path;
  } catch (const Error&) {  // `git diff --no-index` runs outside any repository
  }
  return snapshot ? load_revision_side(*snapshot, found_path, *repository, loading, log) : load_as_it_is(log);
}

}  // namespace rastr
