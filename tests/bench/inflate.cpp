#include <libdeflate.h>
#include <zlib.h>

#include <stdexcept>

#include "bench/rows.h"
#include "bench/table.h"
#include "bench/timing.h"
#include "formats/archive/inflate.h"
#include "platform/deflate_reader.h"
#include "platform/file_bytes.h"

namespace rastr::bench {
namespace {

std::string deflated(std::string_view content) {
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(6), libdeflate_free_compressor);
  std::string bytes(libdeflate_deflate_compress_bound(compressor.get(), content.size()), '\0');
  bytes.resize(libdeflate_deflate_compress(compressor.get(), content.data(), content.size(), bytes.data(),
                                           bytes.size()));
  return bytes;
}

void inflate_with_zlib(std::string& compressed, std::string& out) {
  z_stream stream{};
  inflateInit2(&stream, -MAX_WBITS);
  stream.next_in = reinterpret_cast<Bytef*>(compressed.data());
  stream.avail_in = compressed.size();
  stream.next_out = reinterpret_cast<Bytef*>(out.data());
  stream.avail_out = out.size();
  inflate(&stream, Z_FINISH);
  inflateEnd(&stream);
}

}  // namespace

void inflate_row() {
  print_heading("Inflating, on one thread", {"data", "size", "zlib", "rastr's stream", "ratio",
                                             "libdeflate, whole", "ratio to the stream"});
  for (const auto& [name, path] : {std::pair{"OBJ text", testing::bunny_path},
                                   std::pair{"binary STL", testing::assimp_models + "STL/Wuson.stl"},
                                   std::pair{"TGA pixels", testing::assimp_models + "Collada/duckCM.tga"}}) {
    const std::string content(FileBytes::read(path).view());
    std::string compressed = deflated(content);
    std::vector<std::string> outs(3, std::string(content.size(), '\0'));
    const std::vector<double> ms = race(
        {[&] { inflate_with_zlib(compressed, outs[0]); }, [&] { DeflateReader(compressed).read(outs[1]); },
         [&] { inflate_whole(compressed, Framing::raw, outs[2]); }},
        300);
    if (outs != std::vector(3, content)) throw std::runtime_error("the inflated data is wrong");
    print_row({name, std::to_string(content.size() / 1000) + " KB", duration(ms[0]), duration(ms[1]),
               times(ms[0] / ms[1]), duration(ms[2]), times(ms[1] / ms[2])});
  }
}

}  // namespace rastr::bench
