#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "platform/limits.h"

namespace rastr {

// An input as a contact sheet or an index page shows it.
struct CatalogItem {
  std::string name;
  std::string source;   // the input's path
  std::string picture;  // its first output; empty when it failed
  std::string error;
  uint64_t triangles = 0;
};

// The pictures in a grid, each over its name. They are read back from their files, a row at a time. Hundreds
// go on in further files, such as sheet.2.png, unless `path` is a stream. `check_path` is called for each
// page, and throws if it may not be written.
void write_contact_sheet(const std::vector<CatalogItem>& items, const std::string& path, const Limits& limits,
                         const std::function<void(const std::string&)>& check_path);

// A page for `folder` that needs no server and no other file than the pictures.
std::string index_page(const std::vector<CatalogItem>& items, const std::string& folder);

}  // namespace rastr
