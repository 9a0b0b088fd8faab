#include "picture/layers.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace rastr {
namespace {

// `make` gives a RasterWriter, and encode(writer, strip, above) hands it a strip.
template <class Make, class Encode>
Layer make_layer(std::string suffix, Make make, Encode encode) {
  const auto open = [make, encode](int width, int height, const ByteSink& sink) {
    const std::shared_ptr writer = make(width, height, sink);
    const auto encode_strip = [writer, encode](const Frame& strip, const Frame* above) {
      return encode(*writer, strip, above);
    };
    return LayerWriter{{writer->row_step(), encode_strip}, [writer] { writer->finish(); }};
  };
  return {std::move(suffix), Eye::left, open};
}

// Encodes the buffer that `pick` takes from a Frame.
template <class Pick>
auto as_drawn(Pick pick) {
  return [pick](auto& writer, const Frame& strip, const Frame* above) {
    const auto* before = above != nullptr ? &std::invoke(pick, *above) : nullptr;
    return writer.encode_strip(std::invoke(pick, strip), strip.top,
                               before != nullptr ? before->row(before->height - 1) : nullptr);
  };
}

// Encodes convert(value, frame) for each value of a buffer.
template <class Value, class Convert>
auto converted(Raster<Value> Frame::*buffer, Convert convert) {
  return [buffer, convert]<class Pixel>(RasterWriter<Pixel>& writer, const Frame& strip, const Frame* above) {
    const auto rows_from = [&](const Frame& frame, int first) {
      const Raster<Value>& values = frame.*buffer;
      Raster<Pixel> rows(values.width, values.height - first);
      std::transform(values.row(first), values.row(values.height), rows.row(0),
                     [&](Value value) { return convert(value, frame); });
      return rows;
    };
    if (above == nullptr) return writer.encode_strip(rows_from(strip, 0), strip.top, nullptr);
    return writer.encode_strip(rows_from(strip, 0), strip.top,
                               rows_from(*above, (above->*buffer).height - 1).row(0));
  };
}

auto image_maker(const EncodeOptions& options = {}) {
  return [options](int width, int height, const ByteSink& sink) {
    return make_image_writer(width, height, options, sink);
  };
}

Layer color_layer(std::string suffix, const decltype(Layer::colors)& pick,
                  const EncodeOptions& options = {}) {
  Layer layer = make_layer(std::move(suffix), image_maker(options), as_drawn(pick));
  layer.colors = pick;
  return layer;
}

uint16_t depth_level(float depth, DVec2 range) {
  const double share = (depth - range.x) / (range.y - range.x);
  if (!std::isfinite(share)) return UINT16_MAX;
  return static_cast<uint16_t>(std::lround(std::clamp(share, 0.0, 1.0) * UINT16_MAX));
}

Rgba8 id_color(uint32_t id, const Frame& /*frame*/) {
  return {static_cast<uint8_t>(id >> 16), static_cast<uint8_t>(id >> 8), static_cast<uint8_t>(id), 255};
}

}  // namespace

Layer picture_layer(const EncodeOptions& options) {
  return color_layer("", &Frame::color, options);
}

StripEncoder encode_together(std::vector<StripEncoder> encoders) {
  int row_step = 1;
  for (const StripEncoder& encoder : encoders) row_step = std::max(row_step, encoder.row_step);
  return {row_step, [encoders = std::move(encoders)](const Frame& strip, const Frame* above) {
            std::vector<std::function<void()>> writes;
            writes.reserve(encoders.size());
            for (const StripEncoder& encoder : encoders) writes.push_back(encoder.encode(strip, above));
            return [writes = std::move(writes)] {
              for (const auto& write : writes) write();
            };
          }};
}

std::vector<Layer> side_layers(const Scene& scene) {
  std::vector<Layer> layers;
  const Outputs& outputs = scene.outputs;
  if (outputs.depth) {
    const auto level = [range = outputs.depth_range](float depth, const Frame& frame) {
      return depth_level(depth, range.value_or(DVec2(0, frame.far)));
    };
    layers.push_back(make_layer(".depth.png", make_grey16_png_writer, converted(&Frame::depth, level)));
  }
  if (outputs.depth_pfm) layers.push_back(make_layer(".depth.pfm", make_pfm_writer, as_drawn(&Frame::depth)));
  if (outputs.normals) layers.push_back(make_layer(".normals.png", image_maker(), as_drawn(&Frame::normals)));
  if (outputs.ids) layers.push_back(make_layer(".ids.png", image_maker(), converted(&Frame::ids, id_color)));
  if (outputs.stencil)
    layers.push_back(make_layer(".stencil.png", make_grey8_png_writer, as_drawn(&Frame::stencil)));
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
