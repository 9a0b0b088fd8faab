#include "platform/buffer.h"

#include <sys/mman.h>

namespace rastr {
namespace {

constexpr size_t cache_line = 64;
constexpr size_t huge_page = size_t{2} << 20;

// One huge page is cleared in the time of about fifty small page faults, so it pays well below its size.
bool wants_huge_pages(size_t bytes) {
  return bytes >= huge_page / 2;
}

}  // namespace

void* allocate_buffer(size_t bytes) {
  if (!wants_huge_pages(bytes)) return ::operator new (bytes + buffer_slack, std::align_val_t{cache_line});
  const size_t padded = (bytes + buffer_slack + huge_page - 1) / huge_page * huge_page;
  void* memory = ::operator new (padded, std::align_val_t{huge_page});
#ifdef MADV_HUGEPAGE
  madvise(memory, padded, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_buffer(void* memory, size_t bytes) noexcept {
  ::operator delete (memory, std::align_val_t{wants_huge_pages(bytes) ? huge_page : cache_line});
}

}  // namespace rastr
