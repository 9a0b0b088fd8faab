#include "diff/side.h"

#include "formats/files/references.h"
#include "formats/load_model.h"
#include "image/decode.h"
#include "image/encode.h"
#include "picture/input.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "render/render.h"
#include "scene_file/recognize.h"

namespace rastr {
namespace {

bool has_image_header(std::string_view bytes) {
  try {
    read_image_info(bytes);
    return true;
  } catch (const Error&) {
    return false;
  }
}

DiffSide::Kind kind_of(const std::string& path, std::string_view bytes, bool beside_image) {
  using enum DiffSide::Kind;
  if (looks_like_scene(bytes)) return scene;
  const bool named_as_model = has_model_extension(path) || !foreign_model_extension(path).empty();
  // TGA has no signature, and the start of a binary STL file can pass for its header.
  const bool has_signature = bytes.size() > 1 && bytes[1] != 0 && bytes[1] != 1;
  if ((has_signature || !named_as_model) && has_image_header(bytes)) return image;
  if (named_as_model) return model;
  if (has_extension(path, ".json") && bytes.find("\"asset\"") == std::string_view::npos) return scene;
  return beside_image || image_format_of(path) || bytes.starts_with("\x89PNG") ? image : model;
}

Scene read_piped_scene(std::string_view bytes, const DiffLoading& loading, LoadContext& context) {
  if (loading.variant.size || loading.variant.view)
    throw Error("--size and --view need the scene to be in a file");
  SceneFile file{display_name("-"), bytes, loading.scene.flag_edits};
  file.edits.insert(file.edits.end(), loading.scene.user_edits.begin(), loading.scene.user_edits.end());
  return read_scene(file, context);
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

// Runs `load`, with `from` replaced by `to` in its error and warnings.
template <class Load>
DiffSide with_renamed_messages(const std::string& from, const std::string& to, LoadContext& context,
                               const Load& load) {
  try {
    DiffSide side = load();
    side.label = replace_all(side.label, from, to);
    for (std::string& warning : context.warnings) warning = replace_all(warning, from, to);
    return side;
  } catch (const Error& error) {
    throw Error(replace_all(error.what(), from, to));
  }
}

}  // namespace

DiffSide load_side(const std::string& path, const DiffLoading& loading, LoadContext& context,
                   bool beside_image) {
  using enum DiffSide::Kind;
  DiffSide side{.label = display_name(path)};
  if (path == "/dev/null") return side;
  const FileBytes bytes = path == "-" ? FileBytes::read_standard_input() : read_file(path, context);
  side.kind = kind_of(path, bytes.view(), beside_image);
  try {
    if (side.kind == scene && loading.scene.models_only)
      throw Error("this JSON file is not a model, and --models-only does not run scenes");
    if (side.kind == image) {
      side.image = bytes;
    } else if (side.kind == scene) {
      side.scene = path == "-" ? read_piped_scene(bytes.view(), loading, context)
                               : SceneSource(path, loading.scene, context).scene(loading.variant);
    } else {
      const ModelFile file{
          .path = side.label, .bytes = bytes.view(), .selection = loading.selection, .splits_groups = true};
      side.model = std::make_shared<const Model>(read_model(file, context));
      bytes.check_intact();
    }
  } catch (const Error& error) {
    throw error.in_file(side.label);
  }
  return side;
}

DiffSide load_revision_side(git::Snapshot& snapshot, const std::string& path,
                            const git::Repository& repository, const DiffLoading& loading,
                            LoadContext& context) {
  std::string root;
  if (!loading.rules.root.empty()) {
    const bool is_below = is_inside(loading.rules.root, repository.top());
    root = join_path(snapshot.folder(), is_below ? relative_path(loading.rules.root, repository.top()) : "");
  }
  const std::string prefix = snapshot.label().empty() ? "" : snapshot.label() + ":";
  return with_renamed_messages(snapshot.folder() + "/", prefix, context, [&] {
    const std::string file = snapshot.extract(path);
    // Each attempt finds out what more the reader wants. A failure may leave no record of that.
    while (true) {
      context = loading.rules.branch();
      context.root = root;
      DiffSide side;
      try {
        side = load_side(file, loading, context);
      } catch (const Error&) {
        if (snapshot.supply(context.files_missing) || snapshot.supply_folder(folder_of(path))) continue;
        throw;
      }
      if (!snapshot.supply(context.files_missing)) return side;
    }
  });
}

DiffSide load_git_copy(const std::string& file, const std::string& path, bool is_old,
                       const DiffLoading& loading, LoadContext& context) {
  const auto load_as_it_is = [&] {
    context = loading.rules.branch();
    return with_renamed_messages(file, path.empty() ? file_name_of(file) : path, context,
                                 [&] { return load_side(file, loading, context); });
  };
  const bool is_working_file =
      path.empty() ? !file.starts_with('/') : file_status(file).id == file_status(path).id;
  if (file == "/dev/null" || is_working_file) return load_as_it_is();
  try {
    DiffSide side = load_as_it_is();
    if (context.files_missing.empty() && context.files_read.size() <= 1) return side;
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
  return snapshot ? load_revision_side(*snapshot, found_path, *repository, loading, context)
                  : load_as_it_is();
}

}  // namespace rastr
