#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace rastr {

// Says which files each picture was made from, in the syntax that Make and Ninja both read.
class Depfile {
 public:
  void add(const std::string& picture, const std::vector<std::string>& sources) {
    rules_.emplace(picture, sources);
  }

  // Gives another path to a source whose name the syntax can't hold. If it gives none, the picture is always
  // rebuilt.
  using Alias = std::function<std::string(const std::string& source)>;

  // The same whatever the order of adding.
  std::string text(const Alias& alias) const;

  // The aliases are symbolic links in a .rastr folder beside the depfile, which both programs follow.
  void write(const std::string& path) const;

 private:
  std::map<std::string, std::vector<std::string>> rules_;
};

}  // namespace rastr
