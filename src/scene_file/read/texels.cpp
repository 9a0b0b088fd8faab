#include <cmath>
#include <utility>

#include "formats/files/images.h"
#include "platform/number_text.h"
#include "scene_file/read/sections.h"
#include "texture/ramp.h"

namespace rastr::scene_format {
namespace {

constexpr Key stop_keys[] = {
    {"at", a_share, "", "Where the colour lies along u. Left out, stops are spread evenly."},
    {"color", a_color, "", "Required."},
};
constexpr Record stop_record{.name = "stop", .keys = stop_keys, .shorthand = "color"};

constexpr Key inline_image_keys[] = {
    {"pixels", pixel_rows, "", "Rows of colours, the top row first."},
};
constexpr Record inline_image_record{"inline_image", inline_image_keys};
constexpr Type a_file_or_pixels = a_path | record_of(inline_image_record);

BitmapPtr counted_bitmap(Image image, const Node& where, Reading& reading) {
  where.locate([&] { reading.textures_used.add(image.pixels.size()); });
  return std::make_shared<const Bitmap>(std::move(image));
}

// A large image is left for page_textures() to decode, unless the scene is being read at a later time.
BitmapPtr open_image(const Node& name, bool needs_pixels, Reading& reading) {
  const std::string path = reading.find_file(name);
  if (!reading.load_files) return nullptr;
  BitmapPtr& bitmap = reading.assets.images[path];
  const bool is_new = !bitmap;
  name.locate([&] {
    try {
      if (is_new) reading.textures_used.add(bitmap = open_image_file(path, reading.context).bitmap);
      if (needs_pixels || (is_new && !(bitmap->is_pageable() && reading.assets.is_first_reading)))
        bitmap->slices();
    } catch (const Error& error) {
      throw error.in_file(path);
    }
  });
  if (is_new && !bitmap->is_decoded()) {
    release_any_file_pages(bitmap->file()->file().view());
    Place place = name.place();
    place.key += ": " + path;
    reading.scene.images.push_back({bitmap, std::move(place)});
  }
  return bitmap;
}

Rgba8 to_rgba8(Color color) {
  const auto byte = [](float value) { return static_cast<uint8_t>(std::lround(value * 255)); };
  return {byte(color.r), byte(color.g), byte(color.b), byte(color.a)};
}

BitmapPtr read_slice(const Node& slice, bool needs_pixels, Reading& reading) {
  return slice.is(Json::Kind::string) ? open_image(slice, needs_pixels, reading)
                                      : read_pixels(slice.need("pixels"), reading);
}

// As in a CSS gradient: the ends default to 0 and 1, and other stops lie evenly between their neighbours.
void spread_stops(const std::vector<Node>& nodes, std::vector<RampStop>& stops) {
  size_t placed = 0;
  for (size_t i = 0; i < stops.size(); ++i) {
    const Node at = nodes[i]["at"];
    if (!at && i + 1 < stops.size()) continue;
    stops[i].at = at ? at.as<float>() : 1;
    if (stops[i].at < stops[placed].at) at.fail("the stops must be in rising order");
    for (size_t k = placed + 1; k < i; ++k) {
      const float share = static_cast<float>(k - placed) / static_cast<float>(i - placed);
      stops[k].at = std::min(stops[placed].at + share * (stops[i].at - stops[placed].at), stops[i].at);
    }
    placed = i;
  }
}

BitmapPtr stack_slices(const Node& slices, Reading& reading) {
  std::vector<Image> images;
  for (const Node& slice : slices.items()) {
    const BitmapPtr bitmap = read_slice(slice, true, reading);
    if (!reading.load_files) continue;
    const Image& image = bitmap->slices()[0];
    if (!images.empty() && (image.width != images[0].width || image.height != images[0].height)) {
      slice.fail("this slice is " + size_text(image.width, image.height) + ", but the first is " +
                 size_text(images[0].width, images[0].height));
    }
    slice.locate([&] { reading.textures_used.add(image.pixels.size()); });  // the volume holds a copy
    images.push_back(image);
  }
  return reading.load_files ? std::make_shared<const Bitmap>(std::move(images)) : nullptr;
}

BitmapPtr gather_pixels(const Node& rows, Reading& reading) {
  Image image;
  image.width = static_cast<int>(rows.at(0).size());
  image.height = static_cast<int>(rows.size());
  for (const Node& row : rows.items()) {
    if (row.size() != rows.at(0).size()) {
      row.fail("this row has " + std::to_string(row.size()) + " pixels, but the first has " +
               std::to_string(image.width));
    }
    for (const Node& pixel : row.items()) image.pixels.push_back(to_rgba8(pixel.color()));
  }
  return counted_bitmap(std::move(image), rows, reading);
}

}  // namespace

// In this order, because under its sanitizers GCC cannot tell that an inline variable's address is not null.
constinit const Type a_ramp_stop = record_of(stop_record) | a_color;
constinit const Type a_slice = a_file_or_pixels;
constinit const Type a_frame = a_file_or_pixels | list_of(a_slice, 1);

BitmapPtr read_frame(const Node& frame, Reading& reading) {
  if (!frame.is(Json::Kind::array)) return read_slice(frame, false, reading);
  return reading.built_once(reading.assets.inline_images, frame,
                            [&] { return stack_slices(frame, reading); });
}

BitmapPtr read_pixels(const Node& rows, Reading& reading) {
  return reading.built_once(reading.assets.inline_images, rows, [&] { return gather_pixels(rows, reading); });
}

BitmapPtr read_ramp(const Node& stops, Reading& reading) {
  const std::vector<Node> nodes = stops.items();
  std::vector<RampStop> ramp;
  ramp.reserve(nodes.size());
  for (const Node& node : nodes) ramp.push_back({0, node.need("color").color()});
  spread_stops(nodes, ramp);
  return counted_bitmap(make_ramp(ramp, reading.scene.image.color_space), stops, reading);
}

}  // namespace rastr::scene_format
