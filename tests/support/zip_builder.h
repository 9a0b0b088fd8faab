#pragma once

#include <string>
#include <utility>
#include <vector>

namespace rastr::testing {

using ZipFiles = std::vector<std::pair<std::string, std::string>>;  // names and contents

std::string zip_of(const ZipFiles& files, bool deflated = true);

// The same with every size and offset in ZIP64's fields.
std::string zip64_of(const ZipFiles& files);

std::string gzip_of(const std::string& content);

// The XML of a 3MF model part, with the materials and production namespaces as m: and p:.
std::string model_part_xml(const std::string& resources, const std::string& build,
                           const std::string& unit = "millimeter");

// A 3MF file with this root part, and any other files.
std::string package_of(const std::string& root_part, ZipFiles others = {}, bool deflated = true);

}  // namespace rastr::testing
