#pragma once

#include <map>
#include <string>
#include <vector>

namespace rastr {

// Says which files each picture was made from, in the syntax that Make and Ninja both read.
class Depfile {
 public:
  void add(const std::string& picture, const std::vector<std::string>& sources);

  // The same whatever the order of adding. A source whose name the syntax can't hold makes its picture always
  // stale.
  std::string text() const;

 private:
  std::map<std::string, std::vector<std::string>> rules_;
};

}  // namespace rastr
