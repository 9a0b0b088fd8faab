// Holds pictures to those of release 1.0. Nothing in rastr can rewrite the recorded fingerprints.

#include <gmock/gmock.h>
#include <zlib.h>

#include <array>
#include <cstdio>
#include <map>
#include <set>

#include "compat/release.h"
#include "image/decode.h"

namespace rastr::testing {
namespace {

std::string crc_text(const void* bytes, size_t size) {
  std::array<char, 9> text{};
  std::snprintf(text.data(), text.size(), "%08lx", crc32_z(0, static_cast<const Bytef*>(bytes), size));
  return text.data();
}

// The size and the CRC-32 of the decoded pixels, so that a better encoder changes nothing. The pixels are
// 8-bit RGBA, or big-endian 16-bit grey for a depth image. A PFM file is not compressed, and is taken whole.
std::string fingerprint(const TempFolder& folder, const std::string& path) {
  const FileBytes file = FileBytes::read(path);
  if (path.ends_with(".pfm")) return crc_text(file.view().data(), file.view().size());
  const Image image = decode_image(file.view(), Limits().image_pixels);
  const std::string size = std::to_string(image.width) + "x" + std::to_string(image.height) + ":";
  if (!path.ends_with(".depth.png"))
    return size + crc_text(image.pixels.data(), image.pixels.size() * sizeof(Rgba8));
  const std::string grey =
      run_shell(folder, "convert " + quote_shell(path) + " -depth 16 -endian MSB gray:-").out;
  return size + crc_text(grey.data(), grey.size());
}

struct RecordedPicture {
  explicit RecordedPicture(const std::string& line) {
    const std::vector<std::string> words = split(line, ' ');
    name = words.at(0);
    fingerprint = words.at(1);
    kind = join(std::vector(words.begin() + 2, words.end()), " ");
  }

  std::string name;
  std::string fingerprint;
  std::string kind;  // of a correction
};

// The fingerprints by name: those of 1.0, and over them the corrections.
std::map<std::string, std::string> expected_fingerprints(bool corrected) {
  std::map<std::string, std::string> expected;
  const auto add = [&](const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
      const RecordedPicture picture(line);
      expected[picture.name] = picture.fingerprint;
    }
  };
  for (const RecordedCommand& recorded : recorded_commands("pictures.txt")) add(recorded.results);
  if (corrected) add(recorded_lines("corrections.txt"));
  return expected;
}

TEST_F(Release, PicturesKeepTheirPixels) {
  const std::map<std::string, std::string> expected = expected_fingerprints(true);
  ASSERT_FALSE(expected.empty());
  for (const auto& [command, results] : recorded_commands("pictures.txt")) {
    SCOPED_TRACE(command);
    const ProgramRun result = run(command);
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    for (const std::string& line : results) {
      const std::string name = RecordedPicture(line).name;
      const std::string actual =
          folder.has("out/" + name) ? fingerprint(folder, folder.path("out/" + name)) : "missing";
      EXPECT_TRUE(actual == expected.at(name)) << "changed: " << name << " " << actual;
    }
  }
}

TEST_F(Release, GoldenImagesAreNotUpdated) {
  for (const std::string& line : recorded_lines("golden.txt")) {
    const RecordedPicture picture(line);
    EXPECT_EQ(fingerprint(folder, source_path("golden/" + picture.name)), picture.fingerprint)
        << picture.name;
  }
}

TEST(Corrections, EachChangesARecordedPictureAndIsExplainedToUsers) {
  std::set<std::string> kinds;
  for (const std::string& line : split(FileBytes::read(source_path("docs/upgrading.md")).view(), '\n')) {
    if (line.starts_with("##")) kinds.insert(line.substr(line.find(' ') + 1));
  }
  const std::map<std::string, std::string> released = expected_fingerprints(false);
  for (const std::string& line : recorded_lines("corrections.txt")) {
    const RecordedPicture correction(line);
    EXPECT_TRUE(kinds.contains(correction.kind)) << line << ": the kind is no heading of docs/upgrading.md";
    ASSERT_TRUE(released.contains(correction.name)) << line << ": pictures.txt has no such file";
    EXPECT_NE(released.at(correction.name), correction.fingerprint) << line;
  }
}

}  // namespace
}  // namespace rastr::testing
