#include "platform/path_text.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <vector>

#include "platform/strings.h"

namespace rastr {
namespace {

using Steps = std::vector<std::string>;

Steps steps_from_root(std::string_view path, bool resolve_parents) {
  std::string whole(path);
  if (!path.starts_with('/')) {
    std::array<char, PATH_MAX> here{};
    if (getcwd(here.data(), here.size()) != nullptr) whole = join_path(here.data(), path);
  }
  Steps steps;
  for (std::string& step : split(whole, '/')) {
    if (step == ".." && resolve_parents) {
      if (!steps.empty()) steps.pop_back();
    } else if (!step.empty() && step != ".") {
      steps.push_back(std::move(step));
    }
  }
  return steps;
}

}  // namespace

std::string folder_of(std::string_view path) {
  const size_t slash = path.rfind('/');
  return slash == std::string_view::npos ? "" : std::string(path.substr(0, std::max<size_t>(slash, 1)));
}

std::string file_name_of(std::string_view path) {
  return std::string(path.substr(path.rfind('/') + 1));
}

std::string extension_of(std::string_view path) {
  const std::string name = file_name_of(path);
  const size_t dot = name.rfind('.');
  return dot == std::string::npos || dot == 0 ? "" : name.substr(dot);
}

std::string without_extension(std::string_view path) {
  return std::string(path.substr(0, path.size() - extension_of(path).size()));
}

bool has_extension(std::string_view path, std::string_view lower_case_extension) {
  return to_lower(extension_of(path)) == lower_case_extension;
}

std::string join_path(std::string_view folder, std::string_view name) {
  std::string path(folder);
  if (!folder.empty() && !name.empty() && !folder.ends_with('/')) path += '/';
  return path.append(name);
}

std::string absolute_path(std::string_view path) {
  return "/" + join(steps_from_root(path, false), "/");
}

std::string normal_path(std::string_view path) {
  return "/" + join(steps_from_root(path, true), "/");
}

std::string relative_path(std::string_view path, std::string_view folder) {
  const Steps to = steps_from_root(path, true);
  const Steps from = steps_from_root(folder, true);
  const auto [down, up] = std::ranges::mismatch(to, from);
  Steps steps(from.end() - up, "..");
  steps.insert(steps.end(), down, to.end());
  return join(steps, "/");
}

}  // namespace rastr
