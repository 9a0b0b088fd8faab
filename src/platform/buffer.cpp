#include "platform/buffer.h"

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>

namespace rastr {
namespace {

constexpr size_t cache_line = 64;

// A buffer of this size gets huge pages of its own. Smaller ones share those of the heap.
bool wants_huge_pages(size_t bytes) {
  return bytes >= 8 * huge_page;
}

void advise_huge_pages([[maybe_unused]] char* begin, [[maybe_unused]] char* end) {
#ifdef MADV_HUGEPAGE
  begin += -reinterpret_cast<uintptr_t>(begin) % huge_page;
  if (begin < end) madvise(begin, end - begin, MADV_HUGEPAGE);
#endif
}

// Asks for huge pages on new memory: a block that was mapped on its own, or the heap whenever it has grown.
void advise_new_heap(char* memory, size_t bytes) {
  static std::atomic<char*> advised = nullptr;
  char* heap_end = static_cast<char*>(sbrk(0));
  if (memory > heap_end) {
    advise_huge_pages(memory, memory + bytes);
  } else if (advised.exchange(heap_end) != heap_end) {
    advise_huge_pages(memory, heap_end);
  }
}

// Aligns by hand, and notes the offset in the byte before. glibc's memalign, before version 2.38, asks for
// more than it keeps and frees the rest. Once a small block that lives long has settled in that rest, the
// hole that the buffer leaves is too small for the next of its size, and the heap grows by a buffer each
// time.
char* allocate_on_cache_line(size_t bytes) {
  char* block = static_cast<char*>(::operator new(bytes + cache_line));
  const size_t offset = cache_line - reinterpret_cast<uintptr_t>(block) % cache_line;
  block[offset - 1] = static_cast<char>(offset);
  return block + offset;
}

}  // namespace

void* allocate_buffer(size_t bytes) {
  if (!wants_huge_pages(bytes)) {
    char* memory = allocate_on_cache_line(bytes + buffer_slack);
    if (bytes >= huge_page / 32) advise_new_heap(memory, bytes);
    return memory;
  }
  const size_t padded = (bytes + buffer_slack + huge_page - 1) / huge_page * huge_page;
  char* memory = static_cast<char*>(::operator new (padded, std::align_val_t{huge_page}));
  advise_huge_pages(memory, memory + padded);
  return memory;
}

void prefer_small_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_NOHUGEPAGE
  const size_t skipped = -reinterpret_cast<uintptr_t>(memory) % huge_page;
  if (bytes >= skipped + huge_page)
    madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / huge_page * huge_page, MADV_NOHUGEPAGE);
#endif
}

void free_buffer(void* memory, size_t bytes) noexcept {
  if (wants_huge_pages(bytes)) return ::operator delete (memory, std::align_val_t{huge_page});
  char* aligned = static_cast<char*>(memory);
  ::operator delete(aligned - aligned[-1]);
}

}  // namespace rastr
