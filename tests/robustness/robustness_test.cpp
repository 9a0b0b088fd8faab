// `make test` runs this under the sanitizers, which do most of the asserting.

#include <gmock/gmock.h>

#include <algorithm>
#include <optional>

#include "platform/error.h"
#include "support/sample_files.h"
#include "support/scene_mutator.h"
#include "support/small_render.h"

namespace rastr::testing {
namespace {

// Empty for an Error, which must name the file. The bytes get an allocation of their own, so that the
// sanitizer sees a read past their end.
std::optional<Scene> scene_of(const SmallRenderer& renderer, const SampleFile& file, std::string_view bytes) {
  const std::vector<char> copy(bytes.begin(), bytes.end());
  const std::string_view view(copy.data(), copy.size());
  try {
    return file.format == "scene" ? renderer.read(view) : renderer.show(file.name, view, bytes.size());
  } catch (const Error& error) {
    EXPECT_NE(error.place().file, "") << error.what();
    return std::nullopt;
  }
}

bool shows_something(const Frame& frame) {
  return std::ranges::any_of(frame.color.pixels, [](Rgba8 pixel) { return pixel.a > 0; });
}

TEST(Robustness, EverySampleIsDrawn) {
  const SmallRenderer renderer;
  for (const SampleFile& file : sample_files()) {
    const Scene scene =
        file.format == "scene" ? renderer.read(file.bytes) : renderer.show(file.name, file.bytes);
    EXPECT_TRUE(shows_something(SmallRenderer::draw(scene))) << file.name;
  }
}

TEST(Robustness, EveryTruncationGivesAPictureOrAnError) {
  const SmallRenderer renderer;
  for (const SampleFile& file : sample_files()) {
    if (file.format == "scene" && file.name != "plain.json") continue;
    size_t refused = 0;
    for (size_t size = 0; size < file.bytes.size(); ++size) {
      SCOPED_TRACE(file.name + " cut to " + std::to_string(size));
      const std::optional<Scene> scene =
          scene_of(renderer, file, std::string_view(file.bytes).substr(0, size));
      if (scene) {
        EXPECT_FALSE(SmallRenderer::draw(*scene).color.empty());
      } else {
        ++refused;
      }
    }
    EXPECT_GT(refused, file.bytes.size() / 3) << file.name;
  }
}

TEST(Robustness, EveryTruncationOfAMaterialFileStillGivesTheModel) {
  const SmallRenderer renderer;
  const std::string whole = renderer.folder().read("a.mtl");
  for (size_t size = 0; size < whole.size(); ++size) {
    renderer.folder().write("a.mtl", whole.substr(0, size));
    EXPECT_NO_THROW(SmallRenderer::draw(renderer.show("a.obj", renderer.folder().read("a.obj")))) << size;
  }
}

// Each scene takes a few extreme values that the reader accepts. A NaN that reached a pixel would show as a
// difference between the instruction sets.
TEST(Robustness, ExtremeValuesOfEveryKeyAreDrawnAlikeEverywhere) {
  constexpr uint32_t fewest_scenes = 150;
  constexpr uint32_t max_scenes = 600;
  constexpr int tries_per_scene = 12;
  const SmallRenderer renderer;
  std::vector<SampleFile> bases = sample_files();
  std::erase_if(bases, [](const SampleFile& file) { return file.format != "scene"; });

  std::set<std::string> untested = all_scene_keys();
  for (uint32_t seed = 0; seed < (untested.empty() ? fewest_scenes : max_scenes); ++seed) {
    const SampleFile& base = bases[seed % bases.size()];
    SceneMutator mutator(seed);
    std::string text = base.bytes;
    for (int i = 0; i < tries_per_scene; ++i) {
      SceneMutator::Mutation mutation = mutator.mutate(text, untested);
      if (!scene_of(renderer, base, mutation.scene)) continue;
      untested.erase(mutation.key);
      text = std::move(mutation.scene);
    }
    const Scene scene = renderer.read(text);
    EXPECT_TRUE(SmallRenderer::draw(scene).color == SmallRenderer::draw(scene, {SimdLevel::baseline}).color)
        << "seed " << seed << ":\n"
        << text;
  }
  EXPECT_THAT(untested, ::testing::IsEmpty()) << "give these keys a place in tests/robustness/inputs";
}

}  // namespace
}  // namespace rastr::testing
