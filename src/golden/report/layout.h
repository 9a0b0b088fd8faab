#pragma once

#include <array>
#include <string>
#include <string_view>

namespace rastr {

// A report's folder holds its page, and three folders that each mirror the golden one.

inline constexpr std::string_view report_page_name = "index.html";
inline constexpr std::string_view expected_folder = "expected";
inline constexpr std::string_view actual_folder = "actual";
inline constexpr std::string_view diff_folder = "diff";
inline constexpr std::array report_image_folders{expected_folder, actual_folder, diff_folder};

inline std::string report_image_path(std::string_view folder, const std::string& name) {
  return std::string(folder) + "/" + name + ".png";
}

}  // namespace rastr
