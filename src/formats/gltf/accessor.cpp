#include "formats/gltf/accessor.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <type_traits>

#include "platform/error.h"
#include "platform/parallel.h"
#include "platform/unaligned.h"

namespace rastr::gltf {
namespace {

// Calls use(T()) with the component's C++ type.
template <class Use>
auto with_type(Component component, const Use& use) {
  if (component == Component::int8) return use(int8_t{});
  if (component == Component::uint8) return use(uint8_t{});
  if (component == Component::int16) return use(int16_t{});
  if (component == Component::uint16) return use(uint16_t{});
  if (component == Component::uint32) return use(uint32_t{});
  return use(float{});
}

template <class T>
float as_float(T value, bool normalized) {
  if (!normalized || std::is_same_v<T, float>) return static_cast<float>(value);
  return std::max(static_cast<float>(value) / static_cast<float>(std::numeric_limits<T>::max()), -1.0F);
}

// Most of the time goes to faulting the new pages in, which threads can share.
void copy_elements(const Accessor& accessor, void* out) {
  parallel_ranges(accessor.count * accessor.stride, huge_page / 4, [&](size_t begin, size_t end) {
    std::memcpy(static_cast<char*>(out) + begin, accessor.data + begin, end - begin);
  });
}

}  // namespace

Component component_from(int code) {
  if (code < 5120 || code > 5126 || code == 5124)
    throw Error("unknown componentType " + std::to_string(code));
  return static_cast<Component>(code);
}

size_t size_of(Component component) {
  return with_type(component, [](auto zero) { return sizeof zero; });
}

void read_floats(const Accessor& accessor, Picks picks, float* out, size_t width) {
  const size_t count = picks.empty() ? accessor.count : picks.size();
  if (count > 0 && picks.empty() && accessor.component == Component::float32 && accessor.width == width &&
      accessor.stride == width * sizeof(float)) {
    return copy_elements(accessor, out);
  }
  with_type(accessor.component, [&]<class T>(T /*zero*/) {
    for (size_t i = 0; i < count; ++i) {
      const char* element = accessor.data + (picks.empty() ? i : picks[i]) * accessor.stride;
      for (size_t k = 0; k < width; ++k) {
        *out++ = k < accessor.width
                     ? as_float(load_unaligned<T>(element + k * sizeof(T)), accessor.normalized)
                     : 1;
      }
    }
  });
}

Buffer<uint32_t> read_indices(const Accessor& accessor) {
  if (accessor.width != 1 || accessor.component == Component::float32) {
    throw Error("indices must be SCALAR integers");
  }
  Buffer<uint32_t> indices(accessor.count);
  if (!indices.empty() && accessor.component == Component::uint32 && accessor.stride == sizeof(uint32_t)) {
    copy_elements(accessor, indices.data());
    return indices;
  }
  with_type(accessor.component, [&]<class T>(T /*zero*/) {
    if constexpr (std::is_integral_v<T>) {
      for (size_t i = 0; i < indices.size(); ++i) {
        indices[i] = load_unaligned<std::make_unsigned_t<T>>(accessor.data + i * accessor.stride);
      }
    }
  });
  return indices;
}

}  // namespace rastr::gltf
