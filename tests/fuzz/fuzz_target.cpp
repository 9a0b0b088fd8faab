// The libFuzzer target for the format RASTR_FUZZ_FORMAT: from bytes through to a small render.

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>

#include "platform/error.h"
#include "platform/parallel.h"
#include "support/sample_files.h"
#include "support/scene_mutator.h"
#include "support/small_render.h"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t most);

namespace rastr::testing {
namespace {

constexpr std::string_view fuzzed_format = RASTR_FUZZ_FORMAT;

Scene fuzzed_scene(std::string_view bytes) {
  static const SmallRenderer renderer;
  if (fuzzed_format == "scene") return renderer.read(bytes);
  const std::string name = "fuzzed." + std::string(fuzzed_format);
  // A changed zip entry fails its checksum, so XML is fuzzed bare and wrapped here.
  if (fuzzed_format == "3mf" && bytes.starts_with('<')) {
    if (bytes.find('\f') != std::string_view::npos)
      return renderer.show(name, sample_project(bytes, false), bytes.size());
    return renderer.show(name, sample_package(std::string(bytes), false), bytes.size());
  }
  // An OBJ input ends with its own material file.
  if (const size_t materials = bytes.find("newmtl"); fuzzed_format == "obj") {
    renderer.folder().write("a.mtl", bytes.substr(std::min(materials, bytes.size())));
    bytes = bytes.substr(0, materials);
  }
  return renderer.show(name, bytes, bytes.size());
}

// Puts an extreme in the place of one number of a text, which changing bytes at random seldom does.
std::string with_extreme_number(std::string text, unsigned seed) {
  constexpr std::array extremes = {"0",
                                   "1",
                                   "2",
                                   "-1",
                                   "3e38",
                                   "-3e38",
                                   "1e-45",
                                   "1e-20",
                                   "1e19",
                                   "1e308",
                                   "nan",
                                   "inf",
                                   "255",
                                   "65536",
                                   "2147483647",
                                   "4294967295",
                                   "18446744073709551615"};
  const size_t start = text.find_first_of("0123456789", seed / extremes.size() % (text.size() + 1));
  if (start == std::string::npos) return text;
  return text.replace(start, text.find_first_not_of("0123456789.e", start) - start,
                      extremes[seed % extremes.size()]);
}

std::string mutated(std::string_view bytes, unsigned seed) {
  try {
    if (fuzzed_format == "scene") return SceneMutator(seed).mutate(bytes).scene;
  } catch (const Error&) {  // it is not JSON any more
  }
  return with_extreme_number(std::string(bytes), seed);
}

}  // namespace
}  // namespace rastr::testing

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace rastr;
  set_thread_count(1);
  try {
    const Scene scene = testing::fuzzed_scene({reinterpret_cast<const char*>(data), size});
    const std::vector<SimdLevel> levels = supported_simd_levels();
    testing::SmallRenderer::draw(scene, {levels[size % levels.size()]});
  } catch (const Error&) {  // the right answer to bad input
  }
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t most, unsigned seed) {
  if (seed % 2 == 0) return LLVMFuzzerMutate(data, size, most);
  char* bytes = reinterpret_cast<char*>(data);
  return rastr::testing::mutated({bytes, size}, seed / 2).copy(bytes, most);
}

// NOLINTEND(readability-identifier-naming)
