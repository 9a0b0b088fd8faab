#pragma once

#include <string>
#include <vector>

#include "diff/difference.h"
#include "golden/report/page.h"
#include "picture/protected_files.h"

namespace rastr {

// Each is empty when it is not wanted.
struct ReportPaths {
  std::string page_folder;
  std::string markdown;
  std::string picture_url;  // where the Markdown file's folder will be published
};

// The offline page and the Markdown of any number of differences. Pictures are written as each is added, so
// that only text is kept.
class DiffReports {
 public:
  // `title` says what is compared.
  DiffReports(ReportPaths paths, std::string title, const ProtectedFiles& inputs);

  ViewCount views_needed() const;
  void add(const Difference& difference);
  void finish() const;

  // Such as "2 changed, 1 added".
  std::string totals() const;

 private:
  void write(const std::string& path, std::string_view bytes) const;
  void add_card(const Difference& difference);
  void add_section(const Difference& difference);

  ReportPaths paths_;
  std::string title_;
  const ProtectedFiles& inputs_;
  std::vector<Difference::Outcome> outcomes_;
  std::vector<ReportCard> cards_;
  bool has_heat_maps_ = false;
  std::string sections_;
};

// One line of plain text in Markdown: no markup, link, HTML, formula or mention.
std::string escape_markdown(std::string_view text);

}  // namespace rastr
