#pragma once

// The pages of the manual, as the tests read them.

#include <string>
#include <vector>

#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "support/paths.h"

namespace rastr::testing {

struct CodeBlock {
  std::vector<std::string> words;  // after the backticks
  size_t line = 0;
  std::string body{};
};

struct Page {
  std::string prose;  // all that is outside the code blocks
  std::vector<CodeBlock> blocks;
};

// `name` is relative to the project's root.
inline std::string page_text(const std::string& name) {
  return std::string(FileBytes::read(source_path(name)).view());
}

inline Page read_page(const std::string& name) {
  Page page;
  bool inside = false;
  size_t number = 0;
  for (const std::string& line : split(page_text(name), '\n')) {
    ++number;
    if (line.starts_with("```")) {
      inside = !inside;
      if (inside) page.blocks.push_back({split(line.substr(3), ' '), number});
    } else {
      (inside ? page.blocks.back().body : page.prose) += line + "\n";
    }
  }
  return page;
}

inline std::vector<std::string> all_pages() {
  std::vector<std::string> pages{"README.md", "docs/images/README.md"};
  for (const std::string& name : list_folder(source_path("docs"))) {
    if (has_extension(name, ".md")) pages.push_back("docs/" + name);
  }
  return pages;
}

}  // namespace rastr::testing
