#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rastr::testing {

struct SampleFile {
  std::string format;  // "scene", or a model format's name
  std::string name;
  std::string bytes;
};

// Small valid inputs that between them use most of each format. The first of a format is its smallest.
std::vector<SampleFile> sample_files();

// What those refer to: a.png, a.mtl, a.obj and a.zip.
std::vector<SampleFile> sample_companions();

// A 3MF file around this root part, with the other part and the texture that the sample's root part names.
std::string sample_package(const std::string& root_part, bool deflated);
std::string sample_root_part();

// A slicer's project, from the text of its model and its settings files with a form feed after each.
std::string sample_project(std::string_view text, bool deflated);
std::string sample_project_text();

}  // namespace rastr::testing
