#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <libdeflate.h>
#include <stb/stb_image_write.h>

#include <atomic>
#include <stdexcept>

#include "bench/rows.h"
#include "bench/table.h"
#include "bench/timing.h"
#include "gl/load_scene.h"
#include "image/decode.h"
#include "image/encode.h"
#include "image/png/filter.h"
#include "platform/parallel.h"

namespace rastr::bench {
namespace {

size_t stb_png_size(const Image& image) {
  std::string file;
  const auto append = [](void* text, void* bytes, int size) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), size);
  };
  stbi_write_png_to_func(append, &file, image.width, image.height, 4, image.pixels.data(), 0);
  return file.size();
}

// The work of a PNG writer that uses libdeflate on every thread: rastr's own filter, then deflate and both
// checksums, for pieces of rows concurrently. libdeflate ends a stream with each piece, so they are only
// counted, and not joined into a file.
class LibdeflateWriter {
 public:
  LibdeflateWriter(const Image& image, int level) : image_(image), zero_row_(row_bytes_, 0) {
    const size_t filtered = (row_bytes_ + 1) * piece_rows;
    for (int i = 0; i < worker_count(); ++i) {
      workers_.push_back({{libdeflate_alloc_compressor(level), libdeflate_free_compressor},
                          Buffer<uint8_t>(filtered),
                          Buffer<uint8_t>(2 * filtered)});
    }
  }

  size_t compressed_size() {
    std::atomic<size_t> size = 0;
    parallel_for((image_.height + piece_rows - 1) / piece_rows, [&](size_t piece, int worker) {
      size += compress(static_cast<int>(piece) * piece_rows, workers_[worker]);
    });
    return size;
  }

 private:
  static constexpr int piece_rows = 60;

  struct Worker {
    std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor;
    Buffer<uint8_t> filtered;
    Buffer<uint8_t> compressed;
    uint32_t crc = 0;
  };

  size_t compress(int top, Worker& worker) const {
    const auto* first = reinterpret_cast<const uint8_t*>(image_.row(top));
    const size_t rows = std::min(piece_rows, image_.height - top);
    png::filter_rows({first, rows * row_bytes_}, top == 0 ? zero_row_.data() : first - row_bytes_,
                     {row_bytes_, sizeof(Rgba8)}, worker.filtered.data());
    const size_t size =
        libdeflate_zlib_compress(worker.compressor.get(), worker.filtered.data(), rows * (row_bytes_ + 1),
                                 worker.compressed.data(), worker.compressed.size());
    worker.crc = libdeflate_crc32(0, worker.compressed.data(), size);
    return size;
  }

  const Image& image_;
  size_t row_bytes_ = image_.width * sizeof(Rgba8);
  Buffer<uint8_t> zero_row_;
  std::vector<Worker> workers_;
};

void race_png_writer(const std::string& name, const Image& image, const std::string& peer, int threads,
                     const std::function<size_t()>& write) {
  size_t their_size = 0;
  std::string ours;
  const std::vector<double> ms = race({on_threads(threads, [&] { their_size = write(); }),
                                       on_threads(threads, [&] { ours = encode_image(image); })},
                                      500);
  if (decode_image(ours, Limits{}.image_pixels) != image)
    throw std::runtime_error("the PNG is not the picture");
  print_row({name, peer, std::to_string(threads), duration(ms[0]), duration(ms[1]), times(ms[0] / ms[1]),
             std::to_string(their_size / 1000) + " KB", std::to_string(ours.size() / 1000) + " KB"});
}

}  // namespace

void png_row() {
  print_heading(
      "Writing a 1920x1080 PNG, on equal threads",
      {"picture", "peer", "threads", "peer's time", "rastr", "ratio", "peer's size", "rastr's size"});
  for (const std::string name : {"bunny", "yard-msaa"}) {
    const Image image = render(mesa::load_scene(scene_path(name))).color;
    for (const int level : {1, 6}) {
      LibdeflateWriter writer(image, level);
      race_png_writer(name, image, "libdeflate " LIBDEFLATE_VERSION_STRING ", level " + std::to_string(level),
                      worker_count(), [&] { return writer.compressed_size(); });
    }
    race_png_writer(name, image, "`stbi_write_png`", 1, [&] { return stb_png_size(image); });
  }
}

}  // namespace rastr::bench
