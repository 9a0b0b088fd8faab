#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rastr::git {

struct TreeEntry {
  std::string blob;  // its object id
  bool is_link = false;
};

// The files of a commit or of the index, by their paths from the top of the repository.
using Tree = std::map<std::string, TreeEntry>;

// A path is empty on the side where the file does not exist.
struct FileChange {
  std::string old_path;
  std::string new_path;
};

// Asks the `git` program about the repository around the working folder. No shell runs, and a name from a
// user or a file reaches git only after "--" or "--end-of-options", or joined to its option by "=".
// Every failure is an Error with git's own message.
class Repository {
 public:
  Repository();

  const std::string& top() const { return top_; }

  // The id of a commit.
  std::string resolve(const std::string& revision) const;
  std::string merge_base(const std::string& a, const std::string& b) const;

  // These take ids. Submodules are left out.
  Tree tree(const std::string& commit) const;
  Tree index() const;
  // Tracked files, and untracked ones that are not ignored.
  std::vector<std::string> working_files() const;
  // Without `to`, up to the working tree with its untracked files.
  std::vector<FileChange> changes(const std::string& from, const std::optional<std::string>& to) const;

  // As a checkout would write it at `path`, so that Git LFS gives the real file.
  std::string read(const TreeEntry& entry, const std::string& path) const;
  // The id that the content of `file` would have at `path`.
  std::string blob_id(const std::string& file, const std::string& path) const;
  // The latest few commits that added or replaced a blob.
  std::vector<std::string> commits_touching(const std::string& blob) const;

 private:
  std::string run(std::vector<std::string> arguments) const;

  std::string top_;
};

}  // namespace rastr::git
