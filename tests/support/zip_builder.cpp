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

std::string crc_field(const std::string& content) {
  return little_endian(libdeflate_crc32(0, content.data(), content.size()), 4);
}

std::string build_zip(const ZipFiles& files, bool deflated, bool zip64) {
  const auto narrow = [&](size_t value, int bytes) { return little_endian(zip64 ? SIZE_MAX : value, bytes); };
  std::string body;
  std::string directory;
  for (const auto& [name, content] : files) {
    const std::string packed = deflated ? raw_deflate(content) : content;
    const std::string extra = zip64 ? little_endian(1, 2) + little_endian(24, 2) +
                                          little_endian(content.size(), 8) + little_endian(packed.size(), 8) +
                                          little_endian(body.size(), 8)
                                    : "";
    // Version, flags, method, date, checksum, sizes, and the lengths of the name and the extra field.
    const std::string fields = little_endian(zip64 ? 45 : 20, 4) + little_endian(deflated ? 8 : 0, 6) +
                               crc_field(content) + narrow(packed.size(), 4) + narrow(content.size(), 4) +
                               little_endian(name.size(), 2) + little_endian(extra.size(), 2);
    directory.append("PK\1\2").append(little_endian(20, 2)).append(fields).append(10, '\0');
    directory.append(narrow(body.size(), 4)).append(name).append(extra);
    body.append("PK\3\4").append(fields).append(name).append(extra).append(packed);
  }
  std::string file = body + directory;
  if (zip64) {
    file += "PK\6\6" + little_endian(44, 8) + little_endian(45, 2) + little_endian(45, 2) +
            little_endian(0, 8) + little_endian(files.size(), 8) + little_endian(files.size(), 8) +
            little_endian(directory.size(), 8) + little_endian(body.size(), 8) + "PK\6\7" +
            little_endian(0, 4) + little_endian(file.size(), 8) + little_endian(1, 4);
  }
  return file + "PK\5\6" + little_endian(0, 4) + narrow(files.size(), 2) + narrow(files.size(), 2) +
         narrow(directory.size(), 4) + narrow(body.size(), 4) + little_endian(0, 2);
}

}  // namespace

std::string zip_of(const ZipFiles& files, bool deflated) {
  return build_zip(files, deflated, false);
}

std::string zip64_of(const ZipFiles& files) {
  return build_zip(files, true, true);
}

std::string gzip_of(const std::string& content) {
  return "\x1f\x8b\x08" + std::string(7, '\0') + raw_deflate(content) + crc_field(content) +
         little_endian(content.size(), 4);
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
