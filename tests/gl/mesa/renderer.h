#pragma once

#include <memory>
#include <string>

#include "image/image.h"
#include "scene/scene.h"

// Draws scenes with Mesa's llvmpipe, as a yardstick for pictures and speed. It shares the scene's data with
// rastr, but none of the code under src/render or src/math.
namespace rastr::mesa {

std::string driver_name();

// Eight bits are llvmpipe's quickest, and what logic operations act on. Sixteen linear ones keep its rounding
// between one blend and the next from showing.
enum class ColorBits { eight, sixteen };

// A pre-pass draws only depths, so that the draws which follow shade each pixel once. It takes scenes of
// opaque triangles, without stencils or clip planes, under the usual depth test.
enum class DepthPrepass { off, on };

// Does all that can be done ahead of a frame when it is made: buffers and textures are uploaded, draws are
// sorted, and each material has a shader with its constants folded in. It throws for what plain OpenGL has no
// equal of.
class Renderer {
 public:
  explicit Renderer(const Scene& scene, ColorBits bits = ColorBits::eight);  // `scene` must outlive it
  ~Renderer();

  // Draws and resolves one frame, and waits for it.
  void draw(DepthPrepass prepass = DepthPrepass::off) const;
  // The last frame, as rastr would write it.
  Image picture() const;

 private:
  struct Prepared;
  std::unique_ptr<Prepared> prepared_;
};

Image render(const Scene& scene, ColorBits bits = ColorBits::eight);

}  // namespace rastr::mesa
