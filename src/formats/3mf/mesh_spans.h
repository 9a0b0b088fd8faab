#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "formats/3mf/painting.h"
#include "math/vectors.h"
#include "platform/buffer.h"

// Nearly all of a model part is spans of <vertex> or <triangle> elements with only white space between. These
// are read without the XML parser, in any chunk of the text and on any thread. Anything unusual ends a span,
// and is left to the parser: an entity, a namespace declaration, an odd number, any error.

namespace rastr::threemf {

// The prefix of PrusaSlicer's painting, which is the only one that a span interprets.
inline constexpr std::string_view prusa_prefix = "slic3rpe";

// What a <triangle> says beside its corners.
struct TriangleDetails {
  size_t triangle = 0;  // counted from the start of its span
  std::string_view paint_code{};
  PaintDialect paint_dialect = PaintDialect::bambu;
  std::optional<std::array<uint32_t, 3>> property_indices{};
  std::optional<uint32_t> property_group{};
};

// A chunk can't tell whether it lies in a comment, or in which element. So a span's first element is left to
// the parser, and the rest count only if the parser reports that one.
struct MeshSpan {
  std::string_view first;
  std::string_view rest;  // directly after the first. All below is of this text
  size_t line_breaks = 0;
  std::span<const DVec3> vertices{};  // it has either these or the corners
  std::span<const uint32_t> corners{};
  uint32_t highest_corner = 0;
  std::span<const TriangleDetails> details{};  // of those triangles that have any
  bool has_prusa_prefix = false;
};

class MeshSpanFinder {
 public:
  // How many zero bytes must follow the text in memory. They spare the scanner its tests for the end.
  static constexpr size_t padding = 64;

  // The spans in order. They last until the next call, and no longer than the text.
  std::span<const MeshSpan> find(std::string_view text);

 private:
  std::vector<MeshSpan> spans_;
  Buffer<DVec3> vertices_;
  Buffer<uint32_t> corners_;
  std::vector<TriangleDetails> details_;
};

}  // namespace rastr::threemf
