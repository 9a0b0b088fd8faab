#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "golden/result.h"
#include "image/image.h"

// A page needs nothing but the images beside it, and shows them even where scripts are blocked.

namespace rastr {

struct ReportPane {
  std::string_view role;  // one of report_image_folders
  std::string caption;
  std::string path;  // from the page's folder
};

struct ReportView {
  std::string label;
  std::vector<ReportPane> panes{};
};

struct LegendEntry {
  Rgba8 color;
  std::string text;
  bool is_ring = false;
};

// One result. The texts are not escaped.
struct ReportCard {
  std::string verdict;
  std::string name;
  std::string note{};  // in small print after the name
  std::string summary{};
  std::vector<std::string> details{};
  std::string accept{};
  std::string metrics{};  // as comparison_json(); with "size_a" the panes can be laid over each other
  std::vector<ReportView> views{};  // of the same size and with the same panes; the first is shown
  std::vector<LegendEntry> legend{};
};

// The page of `rastr check`.
std::string report_page(const CheckRun& run);

// The page of `rastr diff`.
std::string diff_page(const std::vector<ReportCard>& cards, const std::string& headline, bool all_same,
                      bool has_heat_maps);

}  // namespace rastr
