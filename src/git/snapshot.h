#pragma once

#include <set>
#include <string>

#include "git/repository.h"
#include "platform/cleanup.h"

namespace rastr::git {

// A private temporary folder that stands for a revision. It starts empty, and gets only the files that are
// asked for, so that a model can be read with its own textures without checking out a large repository.
class Snapshot {
 public:
  // `label` is what messages call the revision. The repository must outlive the snapshot.
  Snapshot(const Repository& repository, Tree tree, std::string label);

  const Tree& tree() const { return tree_; }
  const std::string& folder() const { return folder_.path(); }
  const std::string& label() const { return label_; }

  // Writes a file of the tree, and returns where it is.
  std::string extract(const std::string& path);
  // Takes a path in the folder that a reader is about to look for, and writes every file, folder and link
  // that has one of its names in any letter case. A path that ends in a slash also gets that folder's files.
  void supply(const std::string& wanted);

 private:
  void write(const std::string& path);
  void supply_named(const std::string& name);

  const Repository& repository_;
  Tree tree_;
  std::string label_;
  TemporaryPath folder_ = make_temporary_folder();
  std::multimap<std::string, std::string> by_name_;  // files and folders, by their last name in lower case
  std::set<std::string> written_;
};

}  // namespace rastr::git
