// Holds pictures to those of each release. Nothing in rastr can rewrite the recorded fingerprints.

#include <gmock/gmock.h>
#include <zlib.h>

#include <array>
#include <cstdio>
#include <map>
#include <set>

#include "compat/release.h"
#include "image/frames.h"

namespace rastr::testing {
namespace {

std::string crc_text(const void* bytes, size_t size) {
  std::array<char, 9> text{};
  std::snprintf(text.data(), text.size(), "%08lx", crc32_z(0, static_cast<const Bytef*>(bytes), size));
  return text.data();
}

// The size and the CRC-32 of the decoded pixels, so that a better encoder changes nothing. The pixels are
// 8-bit RGBA, or big-endian 16-bit grey for a depth image. An animation has all its frames' pixels. PFM and
// Y4M files are not compressed, and are taken whole.
std::string fingerprint(const TempFolder& folder, const std::string& path) {
  const FileBytes file = FileBytes::read(path);
  if (path.ends_with(".pfm") || path.ends_with(".y4m"))
    return crc_text(file.view().data(), file.view().size());
  std::string size;
  std::string pixels;
  const FrameReader frames = read_frames(file.view(), Limits().image_pixels, path);
  while (const std::optional<ImageFrame> frame = frames()) {
    const Image& image = frame->image;
    size = std::to_string(image.width) + "x" + std::to_string(image.height) + ":";
    pixels.append(reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(Rgba8));
  }
  if (!path.ends_with(".depth.png")) return size + crc_text(pixels.data(), pixels.size());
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

bool is_message(const std::string& line) {
  return line.starts_with("! ");
}

// The fingerprints by name: those of the release, and over them the corrections.
std::map<std::string, std::string> expected_fingerprints(const std::string& release, bool corrected) {
  std::map<std::string, std::string> expected;
  const auto add = [&](const std::vector<std::string>& lines) {
    for (const std::string& line : lines) {
      if (is_message(line)) continue;
      const RecordedPicture picture(line);
      expected[picture.name] = picture.fingerprint;
    }
  };
  for (const RecordedCommand& recorded : recorded_commands(release, "pictures.txt")) add(recorded.results);
  if (corrected) add(recorded_lines(release, "corrections.txt"));
  return expected;
}

TEST_P(Release, PicturesKeepTheirPixelsAndWarnings) {
  const std::map<std::string, std::string> expected = expected_fingerprints(GetParam(), true);
  ASSERT_FALSE(expected.empty());
  for (const auto& [command, results] : recorded_commands(GetParam(), "pictures.txt")) {
    SCOPED_TRACE(command);
    const ProgramRun result = run(command);
    EXPECT_EQ(result.status, 0);
    // Inputs finish in any order.
    std::multiset<std::string> messages;
    std::multiset<std::string> recorded_messages;
    for (const std::string& line : split(result.err, '\n')) {
      if (!line.empty()) messages.insert(line);
    }
    for (const std::string& line : results) {
      if (is_message(line)) {
        recorded_messages.insert(line.substr(2));
        continue;
      }
      const std::string name = RecordedPicture(line).name;
      const std::string actual =
          folder.has("out/" + name) ? fingerprint(folder, folder.path("out/" + name)) : "missing";
      EXPECT_TRUE(actual == expected.at(name)) << "changed: " << name << " " << actual;
    }
    EXPECT_TRUE(messages == recorded_messages) << "the messages are now:\n" << result.err;
  }
}

TEST_P(Release, GoldenImagesAreNotUpdated) {
  for (const std::string& line : recorded_lines(GetParam(), "golden.txt")) {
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
  for (const std::string& release : releases) {
    const std::map<std::string, std::string> released = expected_fingerprints(release, false);
    for (const std::string& line : recorded_lines(release, "corrections.txt")) {
      const RecordedPicture correction(line);
      EXPECT_TRUE(kinds.contains(correction.kind)) << line << ": the kind is no heading of docs/upgrading.md";
      ASSERT_TRUE(released.contains(correction.name)) << line << ": pictures.txt has no such file";
      EXPECT_NE(released.at(correction.name), correction.fingerprint) << line;
    }
  }
}

}  // namespace
}  // namespace rastr::testing
