#include "picture/layers.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace rastr {
namespace {

// `make` gives a RasterWriter, and `pick` takes its rows from a Frame.
template <class Make, class Pick>
Layer make_layer(std::string suffix, Make make, Pick pick) {
  const auto open = [make, pick](int width, int height, const ByteSink& sink) {
    const std::shared_ptr writer = make(width, height, sink);
    return LayerWriter{[writer, pick](const Frame& frame) { writer->write_rows(std::invoke(pick, frame)); },
                       [writer] { writer->finish(); }};
  };
  return {std::move(suffix), Eye::left, open};
}

auto image_maker(const EncodeOptions& options = {}) {
  return [options](int width, int height, const ByteSink& sink) {
    return make_image_writer(width, height, options, sink);
  };
}

Layer color_layer(std::string suffix, const decltype(Layer::colors)& pick,
                  const EncodeOptions& options = {}) {
  Layer layer = make_layer(std::move(suffix), image_maker(options), pick);
  layer.colors = pick;
  return layer;
}

Raster<uint16_t> depth_levels(const Frame& frame, const std::optional<DVec2>& given_range) {
  const DVec2 range = given_range.value_or(DVec2(0, frame.far));
  Raster<uint16_t> levels(frame.depth.width, frame.depth.height);
  std::transform(frame.depth.pixels.begin(), frame.depth.pixels.end(), levels.pixels.begin(),
                 [&](float depth) {
                   const double share = (depth - range.x) / (range.y - range.x);
                   if (!std::isfinite(share)) return uint16_t{65535};
                   return static_cast<uint16_t>(std::lround(std::clamp(share, 0.0, 1.0) * 65535));
                 });
  return levels;
}

Image id_colors(const Frame& frame) {
  Image colors(frame.ids.width, frame.ids.height);
  std::transform(frame.ids.pixels.begin(), frame.ids.pixels.end(), colors.pixels.begin(), [](uint32_t id) {
    return Rgba8{static_cast<uint8_t>(id >> 16), static_cast<uint8_t>(id >> 8), static_cast<uint8_t>(id),
                 255};
  });
  return colors;
}

}  // namespace

Layer picture_layer(const EncodeOptions& options) {
  return color_layer("", &Frame::color, options);
}

std::vector<Layer> side_layers(const Scene& scene) {
  std::vector<Layer> layers;
  const Outputs& outputs = scene.outputs;
  if (outputs.depth) {
    const auto pick = [range = outputs.depth_range](const Frame& frame) {
      return depth_levels(frame, range);
    };
    layers.push_back(make_layer(".depth.png", make_grey16_png_writer, pick));
  }
  if (outputs.depth_pfm) layers.push_back(make_layer(".depth.pfm", make_pfm_writer, &Frame::depth));
  if (outputs.normals) layers.push_back(make_layer(".normals.png", image_maker(), &Frame::normals));
  if (outputs.ids) layers.push_back(make_layer(".ids.png", image_maker(), id_colors));
  if (outputs.stencil) layers.push_back(make_layer(".stencil.png", make_grey8_png_writer, &Frame::stencil));
  if (scene.stereo && scene.stereo->mode == StereoMode::files) {
    layers.push_back(color_layer(".left.png", &Frame::color));
    layers.push_back(color_layer(".right.png", &Frame::color));
    layers.back().eye = Eye::right;
  }
  for (size_t i = 0; i < scene.targets.size(); ++i) {
    const std::string suffix = "." + scene.targets[i].name + ".png";
    layers.push_back(
        color_layer(suffix, [i](const Frame& frame) -> const Image& { return frame.targets[i]; }));
  }
  return layers;
}

}  // namespace rastr
