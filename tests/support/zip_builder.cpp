#include "support/zip_builder.h"

#include <libdeflate.h>

#include <cstdint>

namespace rastr::testing {
namespace {

std::string little_endian(size_t value, int bytes) {
  std::string text;
  for (int i = 0; i < bytes; ++i) text += static_cast<char>(value >> (8 * i));
  return text;
}

std::string raw_deflate(const std::string& content) {
  libdeflate_compressor* compressor = libdeflate_alloc_compressor(1);
  std::string packed(libdeflate_deflate_compress_bound(compressor, content.size()), '\0');
  packed.resize(
      libdeflate_deflate_compress(compressor, content.data(), content.size(), packed.data(), packed.size()));
  libdeflate_free_compressor(compressor);
  return packed;
}

}  // namespace

std::string zip_of(const ZipFiles& files, bool deflated) {
  std::string body;
  std::string directory;
  for (const auto& [name, content] : files) {
    const std::string packed = deflated ? raw_deflate(content) : content;
    // Version, flags, method, date, checksum, sizes, and the lengths of the name and the extra field.
    const std::string fields = little_endian(20, 4) + little_endian(deflated ? 8 : 0, 6) +
                               little_endian(libdeflate_crc32(0, content.data(), content.size()), 4) +
                               little_endian(packed.size(), 4) + little_endian(content.size(), 4) +
                               little_endian(name.size(), 4);
    directory.append("PK\1\2").append(little_endian(20, 2)).append(fields).append(10, '\0');
    directory.append(little_endian(body.size(), 4)).append(name);
    body.append("PK\3\4").append(fields).append(name).append(packed);
  }
  return body + directory + "PK\5\6" + little_endian(0, 4) + little_endian(files.size(), 2) +
         little_endian(files.size(), 2) + little_endian(directory.size(), 4) + little_endian(body.size(), 4) +
         little_endian(0, 2);
}

std::string model_part_xml(const std::string& resources, const std::string& build, const std::string& unit) {
  return R"(<?xml version="1.0" encoding="UTF-8"?>
<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
 xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02"
 xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06" unit=")" +
         unit + "\">\n<resources>" + resources + "</resources>\n<build>" + build + "</build></model>";
}

std::string package_of(const std::string& root_part, ZipFiles others, bool deflated) {
  others.emplace_back("_rels/.rels", R"(<Relationships><Relationship Id="r" Target="/3D/root.model"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)");
  others.emplace_back("3D/root.model", root_part);
  return zip_of(others, deflated);
}

}  // namespace rastr::testing
