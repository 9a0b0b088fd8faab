#pragma once

#include <functional>
#include <string>
#include <vector>

#include "image/encode.h"
#include "render/render.h"

namespace rastr {

// Encodes one buffer of a render as its strips arrive.
struct LayerWriter {
  StripEncoder strips;
  std::function<void()> finish;

  // For a picture that was drawn in one piece.
  void write(const Frame& whole) const { strips.encode(whole, nullptr)(); }
};

// Hands each strip to all the encoders.
StripEncoder encode_together(std::vector<StripEncoder> encoders);

// One of the files that a render yields.
struct Layer {
  std::string suffix;  // in place of the picture's extension, such as ".depth.png"
  Eye eye = Eye::left;
  std::function<LayerWriter(int width, int height, const ByteSink&)> open;
  std::function<const Image&(const Frame&)> colors{};  // set when it is a colour picture
};

// The picture itself, which has no suffix.
Layer picture_layer(const EncodeOptions& options);

// What the scene's outputs, targets and stereo files put beside it.
std::vector<Layer> side_layers(const Scene& scene);

}  // namespace rastr
