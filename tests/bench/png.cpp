#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image_write.h>

#include <stdexcept>

#include "bench/rows.h"
#include "bench/table.h"
#include "bench/timing.h"
#include "gl/load_scene.h"
#include "image/decode.h"
#include "image/encode.h"

namespace rastr::bench {
namespace {

std::string stb_png(const Image& image) {
  std::string file;
  const auto append = [](void* text, void* bytes, int size) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), size);
  };
  stbi_write_png_to_func(append, &file, image.width, image.height, 4, image.pixels.data(), 0);
  return file;
}

}  // namespace

void png_row() {
  print_heading("Writing a 1920x1080 PNG",
                {"picture", "`stbi_write_png`", "rastr", "ratio", "stb's file", "rastr's file", "goal"});
  for (const std::string name : {"bunny", "yard-msaa"}) {
    const Image image = render(mesa::load_scene(scene_path(name))).color;
    std::string theirs;
    std::string ours;
    const std::vector<double> ms =
        race({[&] { theirs = stb_png(image); }, [&] { ours = encode_image(image); }});
    if (decode_image(ours, Limits{}.image_pixels) != image)
      throw std::runtime_error("the PNG is not the picture");
    const bool met = ms[0] >= 10 * ms[1] && ours.size() * 4 <= theirs.size() * 5;
    print_row({name, duration(ms[0]), duration(ms[1]), times(ms[0] / ms[1]),
               std::to_string(theirs.size() / 1000) + " KB", std::to_string(ours.size() / 1000) + " KB",
               goal("10x, at most 1.25 times the size", met)});
  }
}

}  // namespace rastr::bench
