#include "diff/history.h"

#include <algorithm>
#include <set>

#include "formats/files/references.h"
#include "formats/model_archive.h"
#include "formats/recognize_model.h"
#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "scene_file/recognize.h"

namespace rastr {
namespace {

// The working tree, or a commit.
class RepositoryState {
 public:
  RepositoryState(const git::Repository& repository, const std::optional<std::string>& commit,
                  const std::string& label)
      : repository_(repository) {
    if (commit) snapshot_.emplace(repository, repository.tree(*commit), label);
  }

  const std::string& folder() const { return snapshot_ ? snapshot_->folder() : repository_.top(); }

  std::vector<std::string> files() const {
    if (!snapshot_) return repository_.working_files();
    std::vector<std::string> paths;
    for (const auto& [path, entry] : snapshot_->tree()) paths.push_back(path);
    return paths;
  }

  // A JSON file counts only if it draws something, since a repository holds many of other kinds.
  bool is_subject(const std::string& path, const Limits& limits) {
    if (path.empty()) return false;
    if (has_model_extension(path)) return true;
    const auto locate = [&] { return snapshot_ ? snapshot_->extract(path) : join_path(folder(), path); };
    if (!has_extension(path, ".json") && !has_extension(path, ".zip"))
      return is_model_by_content(path, [&] { return FileBytes::read(locate()); });
    try {
      const std::string file = locate();
      if (has_extension(path, ".zip")) return survey_archive(file, limits).holds_model;
      const FileBytes bytes = FileBytes::read(file);
      std::string storage;
      const std::string_view text = decode_text(bytes.view(), storage);
      const auto has = [&](std::string_view key) { return text.find(key) != std::string_view::npos; };
      return (has("\"objects\"") || has("\"passes\"")) && purpose_of_json(bytes.view()) == JsonPurpose::scene;
    } catch (const Error&) {
      return false;
    }
  }

  DiffSide load(const std::string& path, const DiffLoading& loading, LoadLog& log) {
    if (path.empty()) return {};
    if (snapshot_) return load_revision_side(*snapshot_, path, repository_, loading, log);
    // From the working folder, so that messages have short paths. "./" keeps a file named "-" a file.
    const std::string file = relative_path(join_path(folder(), path), ".");
    if (!loading.root.empty() && link_status(file).kind == FileKind::link && !is_inside(file, loading.root))
      throw Error({file}, "this link leads outside the folder given by --root");
    return load_side(file == "-" ? "./-" : file, loading, log);
  }

 private:
  const git::Repository& repository_;
  std::optional<git::Snapshot> snapshot_;
};

struct RevisionRange {
  std::string from_label, from;
  std::string to_label{};
  std::optional<std::string> to{};
};

RevisionRange resolve_range(const git::Repository& repository, const std::string& range) {
  const size_t dots = range.find("..");
  if (dots == std::string::npos) return {range, repository.resolve(range)};
  const bool from_base = range.compare(dots, 3, "...") == 0;
  const auto or_head = [](const std::string& name) { return name.empty() ? "HEAD" : name; };
  const std::string first = or_head(range.substr(0, dots));
  const std::string second = or_head(range.substr(dots + (from_base ? 3 : 2)));
  RevisionRange resolved{first, repository.resolve(first), second, repository.resolve(second)};
  if (from_base) resolved.from = repository.merge_base(resolved.from, *resolved.to);
  return resolved;
}

// The user's paths, which are never passed to git.
class PathFilter {
 public:
  PathFilter(const git::Repository& repository, const std::vector<std::string>& paths) {
    for (const std::string& path : paths) {
      const std::string below = relative_path(path, repository.top());
      if (below == ".." || below.starts_with("../")) throw Error({path}, "this lies outside the repository");
      prefixes_.emplace_back(path, below == "." || below.empty() ? "" : below + "/");
    }
  }

  bool admits(const std::string& path) const {
    const auto covers = [&](const auto& prefix) { return (path + "/").starts_with(prefix.second); };
    return !path.empty() && (prefixes_.empty() || std::ranges::any_of(prefixes_, covers));
  }

  // A mistyped path would otherwise pass for one that has not changed.
  void check_against(const std::vector<std::string>& old_files) const {
    for (const auto& given : prefixes_) {
      const auto is_below = [&](const std::string& file) { return (file + "/").starts_with(given.second); };
      if (link_status(given.first).kind == FileKind::missing && std::ranges::none_of(old_files, is_below))
        throw Error({given.first}, "there is no such file or folder on either side");
    }
  }

 private:
  std::vector<std::pair<std::string, std::string>> prefixes_;  // as given, and from the top
};

bool has_any_extension(const std::string& path, std::initializer_list<std::string_view> extensions) {
  const std::string plain = without_gzip_extension(path);
  return std::ranges::any_of(extensions,
                             [&](std::string_view extension) { return has_extension(plain, extension); });
}

bool is_self_contained(const std::string& path) {
  return has_any_extension(path, {".stl", ".off", ".3mf", ".zip"});
}

// Finding out what a model refers to means loading it, which is too slow to do for a change to source code or
// text.
bool could_be_side_file(const std::string& path) {
  return !has_model_extension(path) && !file_name_of(path).starts_with('.') &&
         !has_any_extension(
             path, {".md", ".txt", ".json", ".yml", ".yaml", ".toml", ".html", ".css",  ".js", ".ts",
                    ".c",  ".cpp", ".h",    ".cs",  ".py",   ".rs",   ".go",   ".java", ".sh", ".meta"});
}

class RevisionComparer {
 public:
  RevisionComparer(const std::string& range, const std::vector<std::string>& paths,
                   const DiffLoading& loading)
      : range_(resolve_range(repository_, range)),
        filter_(repository_, paths),
        loading_(loading),
        before_(repository_, range_.from, range_.from_label),
        after_(repository_, range_.to, range_.to_label) {}

  std::vector<std::string> compare_all(const DiffOptions& options, const TakeDifference& take) {
    for (const auto& [name, change] : find_subjects()) {
      SideLogs logs;
      Difference difference = compare(change, options, logs);
      // It may be here only because a file that it refers to has changed.
      if (difference.outcome == Difference::Outcome::same && !changed_.contains(name)) continue;
      difference.name = name;
      if (!change.old_path.empty() && change.old_path != name)
        difference.details.insert(difference.details.begin(), "renamed from " + change.old_path);
      take(difference, logs);
    }
    return unread_;
  }

 private:
  // By the name that they are listed under.
  std::map<std::string, git::FileChange> find_subjects() {
    const std::vector<std::string> new_files = after_.files();
    std::vector<std::string> all_files = before_.files();
    all_files.insert(all_files.end(), new_files.begin(), new_files.end());
    filter_.check_against(all_files);

    std::map<std::string, git::FileChange> subjects;
    for (git::FileChange change : repository_.changes(range_.from, range_.to)) {
      changed_.insert({change.old_path, change.new_path});
      if (!filter_.admits(change.old_path) && !filter_.admits(change.new_path)) continue;
      const bool was_subject = before_.is_subject(change.old_path, loading_.limits);
      const bool is_subject = after_.is_subject(change.new_path, loading_.limits);
      const std::string& path = change.new_path.empty() ? change.old_path : change.new_path;
      if (!was_subject && !is_subject && !foreign_model_extension(path).empty()) unread_.push_back(path);
      if (!was_subject) change.old_path.clear();
      // A scene that is no longer recognised has more likely been broken than removed.
      if (!is_subject && change.new_path != change.old_path) change.new_path.clear();
      if (was_subject || is_subject)
        subjects[change.new_path.empty() ? change.old_path : change.new_path] = change;
    }
    changed_.erase("");
    for (const std::string& file : changed_) changed_names_.insert(to_lower(file_name_of(file)));
    const bool checks_models = std::ranges::any_of(changed_, could_be_side_file);
    const bool checks_scenes = checks_models || std::ranges::any_of(changed_, has_model_extension);
    for (const std::string& path : new_files) {
      const bool may_refer =
          has_extension(path, ".json") ? checks_scenes : checks_models && !is_self_contained(path);
      if (may_refer && !changed_.contains(path) && filter_.admits(path) &&
          after_.is_subject(path, loading_.limits) && refers_to_change(path)) {
        subjects[path] = {path, path};
      }
    }
    return subjects;
  }

  Difference compare(const git::FileChange& change, const DiffOptions& options, SideLogs& logs) {
    try {
      const DiffSide before = before_.load(change.old_path, loading_, logs[0]);
      const DiffSide after = after_.load(change.new_path, loading_, logs[1]);
      return find_difference(before, after, options);
    } catch (const Error& error) {
      return {.summary = error.what()};
    } catch (const std::bad_alloc&) {
      return {.summary = "out of memory"};
    }
  }

  bool refers_to_change(const std::string& path) {
    LoadLog log;
    try {
      after_.load(path, loading_, log);
    } catch (const Error&) {
      // The change may be what broke it, and the failure may have left no record of the file.
      try {
        LoadLog earlier;
        before_.load(path, loading_, earlier);
        return true;
      } catch (const Error&) {
        return false;
      }
    }
    // By name alone, which also covers links and other letter cases. A needless comparison finds no change.
    const auto is_changed = [&](const std::string& file) {
      return changed_names_.contains(to_lower(file_name_of(replace_all(file, "\\", "/"))));
    };
    return std::ranges::any_of(log.files_read, is_changed) ||
           std::ranges::any_of(log.files_missing, is_changed);
  }

  git::Repository repository_;
  RevisionRange range_;
  PathFilter filter_;
  const DiffLoading& loading_;
  RepositoryState before_;
  RepositoryState after_;
  std::set<std::string> changed_names_;
  std::set<std::string> changed_;
  std::vector<std::string> unread_;
};

}  // namespace

std::vector<std::string> compare_revisions(const std::string& range, const std::vector<std::string>& paths,
                                           const DiffLoading& loading, const DiffOptions& options,
                                           const TakeDifference& take) {
  return RevisionComparer(range, paths, loading).compare_all(options, take);
}

}  // namespace rastr
