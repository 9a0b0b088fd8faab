// The libFuzzer program. `--target=NAME` picks what it reads: NAME is a folder that write_seeds makes.

#include <sys/socket.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string>

#include "formats/files/readers.h"
#include "formats/import/import.h"
#include "formats/import/protocol.h"
#include "formats/model/material_recipe.h"
#include "platform/deflate_reader.h"
#include "platform/error.h"
#include "platform/parallel.h"
#include "support/compared_images.h"
#include "support/decode_every_way.h"
#include "support/draw_with_font.h"
#include "support/loading.h"
#include "support/sample_files.h"
#include "support/scene_mutator.h"
#include "support/small_render.h"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t most);

namespace rastr::testing {
namespace {

struct FuzzTarget {
  std::string_view name;
  void (*read)(std::string_view bytes);
  bool has_text = false;  // with numbers in it
};

const FuzzTarget* chosen_target = nullptr;

const SmallRenderer& small_renderer() {
  static const SmallRenderer renderer;
  return renderer;
}

void draw_small(const Scene& scene, size_t variety) {
  const std::vector<SimdLevel> levels = supported_simd_levels();
  SmallRenderer::draw(scene, {levels[variety % levels.size()]});
}

void fuzz_scene(std::string_view bytes) {
  draw_small(small_renderer().read(bytes), bytes.size());
}

// Staging and drawing take far longer than reading, so only one input in eight goes on to them.
void fuzz_model(std::string_view bytes) {
  const std::string name = "fuzzed." + std::string(chosen_target->name);
  const size_t variety = bytes.size() / 8;
  if (bytes.size() % 8 == 0) return draw_small(small_renderer().show(name, bytes, variety), variety / 3);
  Loading context = small_renderer().context();
  model_from({small_renderer().folder().path(name), bytes}, context);
}

// The input ends with its own material file.
void fuzz_obj(std::string_view bytes) {
  const size_t materials = std::min(bytes.find("newmtl"), bytes.size());
  small_renderer().folder().write("a.mtl", bytes.substr(materials));
  fuzz_model(bytes.substr(0, materials));
}

// A changed zip entry fails its checksum, so XML is fuzzed bare and wrapped here.
void fuzz_3mf(std::string_view bytes) {
  if (!bytes.starts_with('<')) return fuzz_model(bytes);
  const bool is_project = bytes.find('\f') != std::string_view::npos;
  fuzz_model(is_project ? sample_project(bytes, false) : sample_package(std::string(bytes), false));
}

// The input is all that an importer sends, which is small enough for the socket's buffer.
void fuzz_importer(std::string_view bytes) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) std::abort();
  send(ends[1], bytes.data(), bytes.size(), MSG_DONTWAIT);
  close(ends[1]);
  std::optional<import::Message> message;
  do {
    message = import::Channel(ends[0]).receive(1 << 20);
  } while (message && message->kind != import::MessageKind::result);
  close(ends[0]);
  if (!message) return;
  Loading context = small_renderer().context();
  Model model = read_gltf({small_renderer().folder().path("fuzzed.fbx"), message->field(0)}, context);
  import::settle_transparency(model, context);
  model.images = context.images;
  TextureBudget budget(context.limits.texture_pixels);
  make_materials(model, budget, context);
}

// Whatever zlib inflates to its end, DeflateReader must inflate to the same bytes.
void fuzz_deflate(std::string_view bytes) {
  std::string expected(size_t{300} << 10, '\0');
  std::string actual = expected;
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) std::abort();
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(expected.data());
  stream.avail_out = expected.size();
  const bool is_valid = inflate(&stream, Z_FINISH) == Z_STREAM_END;
  expected.resize(stream.total_out);
  inflateEnd(&stream);
  try {
    actual.resize(DeflateReader(bytes).read(actual));
  } catch (const Error&) {
    if (is_valid) std::abort();
  }
  if (is_valid && actual != expected) std::abort();
}

// An image's format is found by content, so these targets differ only in their seeds.
void fuzz_image(std::string_view bytes) {
  decode_every_way(bytes);
}

void fuzz_frames(std::string_view bytes) {
  read_for_comparison(bytes);
}

void fuzz_font(std::string_view bytes) {
  draw_with_font(bytes);
}

constexpr auto fuzz_targets = std::to_array<FuzzTarget>({
    {"scene", fuzz_scene, true}, {"obj", fuzz_obj, true},     {"stl", fuzz_model, true},
    {"ply", fuzz_model, true},   {"off", fuzz_model, true},   {"gltf", fuzz_model, true},
    {"3mf", fuzz_3mf, true},     {"amf", fuzz_model, true},   {"wrl", fuzz_model, true},
    {"x3d", fuzz_model, true},   {"zip", fuzz_model},         {"gz", fuzz_model},
    {"deflate", fuzz_deflate},   {"importer", fuzz_importer}, {"png", fuzz_image},
    {"jpeg", fuzz_image},        {"webp", fuzz_image},        {"avif", fuzz_image},
    {"ktx2", fuzz_image},        {"dds", fuzz_image},         {"tiff", fuzz_image},
    {"exr", fuzz_image},         {"radiance", fuzz_image},    {"pnm", fuzz_image},
    {"psd", fuzz_image},         {"stb", fuzz_image},         {"frames", fuzz_frames},
    {"font", fuzz_font},
});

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
    if (chosen_target->read == fuzz_scene) return SceneMutator(seed).mutate(bytes).scene;
  } catch (const Error&) {  // it is not JSON any more
  }
  return with_extreme_number(std::string(bytes), seed);
}

}  // namespace
}  // namespace rastr::testing

using rastr::testing::chosen_target;

// libFuzzer passes over arguments that start with two dashes.
extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  rastr::set_thread_count(1);
  std::string names;
  for (const auto& target : rastr::testing::fuzz_targets) {
    names.append(" ").append(target.name);
    for (const char* word : std::span(*argv, *argc)) {
      if (word == "--target=" + std::string(target.name)) chosen_target = &target;
    }
  }
  if (chosen_target != nullptr) return 0;
  std::fprintf(stderr, "give --target=NAME, where NAME is one of:%s\n", names.c_str());
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    chosen_target->read({reinterpret_cast<const char*>(data), size});
  } catch (const rastr::Error&) {  // the right answer to bad input
  }
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t most, unsigned seed) {
  if (!chosen_target->has_text || seed % 2 == 0) return LLVMFuzzerMutate(data, size, most);
  char* bytes = reinterpret_cast<char*>(data);
  return rastr::testing::mutated({bytes, size}, seed / 2).copy(bytes, most);
}

// NOLINTEND(readability-identifier-naming)
