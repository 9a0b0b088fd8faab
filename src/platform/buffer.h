#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace rastr {

// A vector load that starts inside a Buffer may run this many bytes past its end.
inline constexpr size_t buffer_slack = 64;

// A transparent huge page replaces 512 small pages, and its fault costs as much as a few dozen of theirs.
inline constexpr size_t huge_page = size_t{2} << 20;

void* allocate_buffer(size_t bytes);
void free_buffer(void* memory, size_t bytes) noexcept;

// For memory of which little may ever be touched.
void prefer_small_pages(void* memory, size_t bytes);

template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(size_t count) { return static_cast<T*>(allocate_buffer(count * sizeof(T))); }
  void deallocate(T* memory, size_t count) noexcept { free_buffer(memory, count * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BufferAllocator& /*other*/) const { return true; }
};

// A vector for bulk data: aligned to a cache line, on huge pages when large, and with `buffer_slack`.
// resize(n) leaves new elements uninitialised; give it a value to have them set.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace rastr
