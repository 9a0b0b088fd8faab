#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

// What the PNG reader and writer share.

#include "platform/unaligned.h"

namespace rastr::png {

inline constexpr std::string_view signature = "\x89PNG\r\n\x1a\n";

enum class ColorType : uint8_t { grey = 0, rgb = 2, palette = 3, grey_alpha = 4, rgba = 6 };
enum class Filter : uint8_t { none, sub, up, average, paeth };

// As wide as every CPU's vectors.
using Bytes16 = uint8_t __attribute__((vector_size(16)));

template <class T>
void store(uint8_t* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

}  // namespace rastr::png
