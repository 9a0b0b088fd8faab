#include "platform/file_mapping.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <mutex>

namespace rastr {
namespace {

// Mapping every page in one call is several times cheaper than faulting them in, but makes them all resident.
constexpr size_t max_populated_bytes = size_t{32} << 20;

// The signal handler reads these, so they are a fixed table of atomics.
struct Slot {
  std::atomic<bool> taken;
  std::atomic<char*> start;
  std::atomic<size_t> size;
  std::atomic<bool> cut;
  int descriptor;  // of a mapping that is not populated, or else -1
  const FileMapping* mapping;
};
constinit std::array<Slot, 256> slots{};
struct sigaction earlier_action;
size_t page_size;

size_t offset_in(const Slot& slot, const void* byte) {
  return reinterpret_cast<uintptr_t>(byte) - reinterpret_cast<uintptr_t>(slot.start.load());
}

Slot* slot_holding(const void* byte) {
  for (Slot& slot : slots) {
    if (slot.start != nullptr && offset_in(slot, byte) < slot.size) return &slot;
  }
  return nullptr;
}

// Touching a page beyond a file's new end raises SIGBUS. Put zeros there, and the read is tried again.
void on_bus_error(int signal, siginfo_t* info, void* /*context*/) {
  if (Slot* slot = slot_holding(info->si_addr)) {
    const size_t kept = offset_in(*slot, info->si_addr) / page_size * page_size;
    slot->cut = true;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
    if (mmap(slot->start + kept, slot->size - kept, PROT_READ, flags, -1, 0) != MAP_FAILED) return;
  }
  sigaction(signal, &earlier_action, nullptr);
  raise(signal);
}

void catch_bus_errors() {
  page_size = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  struct sigaction action {};
  action.sa_sigaction = on_bus_error;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGBUS, &action, &earlier_action);
}

}  // namespace

std::shared_ptr<const FileMapping> FileMapping::map(int descriptor, size_t size) {
  static std::once_flag once;
  std::call_once(once, catch_bus_errors);
  for (size_t index = 0; index < slots.size(); ++index) {
    Slot& slot = slots[index];
    if (slot.taken.exchange(true)) continue;
    auto mapping = std::make_shared<const FileMapping>(index);
    const int flags = MAP_PRIVATE | (size <= max_populated_bytes ? MAP_POPULATE : 0);
    void* start = mmap(nullptr, size, PROT_READ, flags, descriptor, 0);
    if (start == MAP_FAILED) return nullptr;
    slot.cut = false;
    slot.mapping = mapping.get();
    slot.descriptor = size <= max_populated_bytes ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    slot.start = static_cast<char*>(start);
    slot.size = size;
    return mapping;
  }
  return nullptr;
}

FileMapping::~FileMapping() {
  Slot& slot = slots[slot_];
  const size_t size = slot.size.exchange(0);
  if (char* start = slot.start.exchange(nullptr)) {
    munmap(start, size);
    if (slot.descriptor >= 0) close(slot.descriptor);
  }
  slot.taken = false;
}

std::string_view FileMapping::view() const {
  return {slots[slot_].start, slots[slot_].size};
}

std::shared_ptr<const FileMapping> FileMapping::holder_of(const char* byte) {
  const Slot* slot = slot_holding(byte);
  return slot != nullptr ? slot->mapping->shared_from_this() : nullptr;
}

bool FileMapping::is_huge(const char* byte) {
  const Slot* slot = slot_holding(byte);
  return slot != nullptr && slot->size > max_populated_bytes;
}

bool FileMapping::was_cut(const char* byte) {
  const Slot* slot = slot_holding(byte);
  return slot != nullptr && slot->cut;
}

bool FileMapping::copy(std::string_view part, char* to) {
  const Slot* slot = slot_holding(part.data());
  return slot != nullptr && slot->descriptor >= 0 &&
         pread(slot->descriptor, to, part.size(), static_cast<off_t>(offset_in(*slot, part.data()))) ==
             std::ssize(part);
}

void FileMapping::release(std::string_view part) {
  const Slot* slot = slot_holding(part.data());
  if (slot == nullptr) return;
  const size_t offset = offset_in(*slot, part.data());
  const size_t begin = (offset + page_size - 1) / page_size * page_size;
  const size_t end = (offset + part.size()) / page_size * page_size;
  if (begin < end) madvise(slot->start + begin, end - begin, MADV_DONTNEED);
}

}  // namespace rastr
