// write_seeds FOLDER: writes each fuzz target's first inputs into FOLDER/TARGET/.

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <cstdio>
#include <filesystem>

#include "formats/import/protocol.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "platform/strings.h"
#include "support/compared_images.h"
#include "support/draw_with_font.h"
#include "support/gltf_builder.h"
#include "support/image_builders.h"
#include "support/paths.h"
#include "support/sample_files.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

namespace fs = std::filesystem;
using Seeds = std::vector<SampleFile>;

void add_file(const std::string& target, const fs::path& path, Seeds& seeds) {
  seeds.push_back({target, path.filename(), std::string(FileBytes::read(path).view())});
}

// seeds/TARGET/ has text files for the features that the samples lack, and assimp-testmodels has real ones.
void add_stored_models(Seeds& seeds) {
  for (const auto& entry : fs::recursive_directory_iterator(source_path("tests/fuzz/seeds"))) {
    if (entry.is_regular_file()) add_file(entry.path().parent_path().filename(), entry.path(), seeds);
  }
  constexpr uintmax_t max_bytes = 4096;
  for (const auto& entry : fs::recursive_directory_iterator(assimp_models)) {
    if (!entry.is_regular_file() || entry.file_size() > max_bytes) continue;
    const std::string extension = to_lower(entry.path().extension());
    for (const std::string target : {"obj", "stl", "ply", "off", "amf", "wrl", "x3d"}) {
      if (extension == "." + target) add_file(target, entry.path(), seeds);
    }
    if (extension == ".glb") add_file("gltf", entry.path(), seeds);
  }
}

// The kinds of image that sample_images() leaves out.
void add_converted_images(Seeds& seeds) {
  Image picture(20, 18);
  std::vector<float> ramp;
  for (size_t i = 0; i < picture.pixels.size(); ++i) {
    picture.pixels[i] = {static_cast<uint8_t>(i / 4 * 9), 90, static_cast<uint8_t>(i % 3 * 80), 200};
    ramp.push_back(static_cast<float>(i % 5) / 4);
  }
  const std::string png = encode_image(picture);
  const std::string floats = "-define quantum:format=floating-point -compress Zip -define tiff:predictor=3";
  const std::vector<std::array<std::string, 3>> conversions{
      {"png", "interlaced.png", "-interlace PNG"},
      {"png", "deep.png", "-colorspace Gray -define png:bit-depth=16"},
      {"png", "one_bit.png", "-alpha off -monochrome"},
      {"jpeg", "subsampled.jpg", "-sampling-factor 4:2:0"},
      {"jpeg", "progressive.jpg", "-interlace JPEG"},
      {"jpeg", "cmyk.jpg", "-colorspace CMYK"},
      {"jpeg", "grey.jpg", "-colorspace Gray"},
      {"tiff", "floats.tif", floats + " -depth 32"},
      {"tiff", "halves.tif", floats + " -depth 16 -define tiff:endian=msb"},
      {"tiff", "cmyk.tif", "-colorspace CMYK -compress LZW -orient RightTop"},
      {"tiff", "big.tiff64", "-colorspace Gray -depth 12 -compress None"},
      {"pnm", "grey.pgm", ""},
      {"stb", "plain.bmp", ""},
      {"stb", "palette.bmp", "-alpha off -colors 4 -compress None"},
      {"stb", "runs.tga", "-compress RLE"},
      {"psd", "layers.psd", ""},
      {"psd", "runs.psd", "-colorspace Gray -depth 16 -compress RLE"},
      {"stb", "still.gif", "-interlace GIF"}};
  for (const auto& [target, name, options] : conversions) {
    const std::string command = join(std::array<std::string, 3>{"convert in.png -strip", options, name}, " ");
    seeds.push_back({target, name, converted(png, "in.png", command, name)});
  }
  seeds.push_back({"webp", "lossless.webp", encode_image(picture, {ImageFormat::webp})});
  seeds.push_back({"webp", "lossy.webp", encode_image(picture, {ImageFormat::webp, 50})});

  const std::string exr = exr_file(20, 18, {{"A", ramp}, {"B", ramp}, {"G", ramp}, {"R", ramp}}, false);
  for (const std::string scheme : {"piz", "pxr24", "dwab"}) {
    const std::string command = "exrmultiview -z " + scheme + " left a.exr right a.exr b.exr";
    seeds.push_back({"exr", scheme + "_lines.exr", converted(exr, "a.exr", command, "b.exr")});
  }
  seeds.push_back({"exr", "parts.exr",
                   converted(exr_file(1, 1, {{"Y", {1}}}, true), "a.exr",
                             "exrmultipart -combine -i a.exr::one a.exr::two -o b.exr", "b.exr")});
  const std::string noise = png.substr(0, 64);
  for (const std::string code : {"DXT2", "DXT5", "BC4S", "ATI2"})
    seeds.push_back({"dds", code + ".dds", dds_file({.four_cc = code}, noise)});
  seeds.push_back({"dds", "floats.dds", dds_file({.width = 2, .height = 2, .dxgi_format = 2}, noise)});
}

// What an importer sends for a triangle with face outlines and an opacity map.
std::string importer_messages() {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  file.accessor(bytes_of<uint8_t>({3}), 5121, "SCALAR", 1);
  const std::string glb = file.glb(R"("images":[{"uri":"a.png"}],"textures":[{"source":0}],
      "materials":[{"occlusionTexture":{"index":0,"strength":0}}],"meshes":[{"primitives":[{"material":0,
      "attributes":{"POSITION":0,"TEXCOORD_0":0},"extensions":{"RASTR_face_outlines":{"edges":1}}}]}])");
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) throw Error("can't make a socket");
  const import::Channel channel(ends[1]);
  channel.send(import::MessageKind::warning, {"a warning"});
  channel.send(import::MessageKind::result, {glb, "mm", "z", "a library"});
  close(ends[1]);
  std::string bytes = read_at_most(ends[0], SIZE_MAX).value_or("");
  close(ends[0]);
  return bytes;
}

Seeds all_seeds() {
  Seeds seeds = sample_files();
  const std::vector<SampleFile> companions = sample_companions();
  seeds.push_back({"3mf", "root.xml", sample_root_part()});
  seeds.push_back({"3mf", "project.txt", sample_project_text()});
  seeds.push_back({"obj", "with_materials.obj", companions[2].bytes + companions[1].bytes});
  // A gzip file's header takes 10 bytes. The short text gets the fixed codes.
  seeds.push_back({"deflate", "fixed", gzip_of("abcabcabc").substr(10)});
  seeds.push_back({"deflate", "dynamic", gzip_of(sample_root_part()).substr(10)});
  seeds.push_back({"deflate", "long", gzip_of(sample_root_part() + std::string(140'000, 'a')).substr(10)});
  seeds.push_back({"font", "square.ttf", sample_font()});
  seeds.push_back({"importer", "messages", importer_messages()});
  for (const SampleFile& image : sample_images()) seeds.push_back(image);
  for (const SampleFile& image : compared_images()) seeds.push_back(image);
  add_stored_models(seeds);
  add_converted_images(seeds);
  return seeds;
}

}  // namespace
}  // namespace rastr::testing

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  for (const rastr::testing::SampleFile& seed : rastr::testing::all_seeds())
    rastr::write_file_and_folders(std::filesystem::path(argv[1]) / seed.format / seed.name, seed.bytes);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
