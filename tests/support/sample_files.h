#pragma once

#include <string>
#include <vector>

namespace rastr::testing {

struct SampleFile {
  std::string format;  // "scene", or a model format's name
  std::string name;
  std::string bytes;
};

// Small valid inputs that between them use most of each format. The first of a format is its smallest.
std::vector<SampleFile> sample_files();

// What those refer to: a.png, a.mtl and a.obj.
std::vector<SampleFile> sample_companions();

// A 3MF file around this root part, with the other part and the texture that the sample's root part names.
std::string sample_package(const std::string& root_part, bool deflated);
std::string sample_root_part();

}  // namespace rastr::testing
