#include "platform/file_bytes.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <mutex>
#include <utility>

#include "platform/descriptor.h"
#include "platform/error.h"
#include "platform/file_status.h"

namespace rastr {
namespace {

// Below this, a copy costs less than making and removing a mapping.
constexpr size_t min_mapped_bytes = size_t{64} << 10;

// Mapping every page in one call is several times cheaper than faulting them in, but makes them all resident.
constexpr size_t max_populated_bytes = size_t{32} << 20;

struct FileMapping;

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

// A file mapped for reading, which survives the file being cut short: what is gone reads as zeros.
struct FileMapping : std::enable_shared_from_this<FileMapping> {
  explicit FileMapping(Slot& taken) : slot(taken) {}
  ~FileMapping() {
    const size_t size = slot.size.exchange(0);
    if (char* start = slot.start.exchange(nullptr)) {
      munmap(start, size);
      if (slot.descriptor >= 0) close(slot.descriptor);
    }
    slot.taken = false;
  }

  Slot& slot;
};

// Null when the file cannot be mapped, and has to be read.
std::shared_ptr<const FileMapping> map_file(int descriptor, size_t size) {
  static std::once_flag once;
  std::call_once(once, catch_bus_errors);
  for (Slot& slot : slots) {
    if (slot.taken.exchange(true)) continue;
    auto mapping = std::make_shared<const FileMapping>(slot);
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

// Drops the whole pages of `part` from memory, if it lies in a mapping of over `min_bytes`.
void release_pages(std::string_view part, size_t min_bytes) {
  const Slot* slot = slot_holding(part.data());
  if (slot == nullptr || slot->size <= min_bytes) return;
  const size_t offset = offset_in(*slot, part.data());
  const size_t begin = (offset + page_size - 1) / page_size * page_size;
  const size_t end = (offset + part.size()) / page_size * page_size;
  if (begin < end) madvise(slot->start + begin, end - begin, MADV_DONTNEED);
}

void require_regular(const struct stat& status, const std::string& path) {
  if (S_ISREG(status.st_mode)) return;
  throw Error({.file = path}, S_ISDIR(status.st_mode) ? "is a folder, not a regular file"
                                                      : "is a device, pipe or socket, not a regular file");
}

}  // namespace

FileBytes::FileBytes(std::string content) {
  auto owner = std::make_shared<const std::string>(std::move(content));
  view_ = *owner;
  owner_ = std::move(owner);
}

FileBytes FileBytes::read(const std::string& path) {
  // Merely opening a device can have an effect, so the type is checked before opening. It is checked again
  // after, in case the path was replaced.
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) fail_with_errno(path, "cannot read");
  require_regular(status, path);
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  if (!file || fstat(file.get(), &status) != 0) fail_with_errno(path, "cannot read");
  require_regular(status, path);

  const auto size = static_cast<size_t>(status.st_size);
  if (auto mapping = size >= min_mapped_bytes ? map_file(file.get(), size) : nullptr) {
    FileBytes bytes;
    bytes.view_ = {mapping->slot.start, size};
    bytes.owner_ = std::move(mapping);
    return bytes;
  }
  std::optional<std::string> content = read_at_most(file.get(), size);
  if (!content) fail_with_errno(path, "cannot read");
  return FileBytes(std::move(*content));
}

FileBytes FileBytes::read_standard_input() {
  std::optional<std::string> content = read_to_end("-");
  if (!content) fail_with_errno("standard input", "cannot read");
  return FileBytes(std::move(*content));
}

FileBytes FileBytes::holding(std::string_view part) {
  const Slot* slot = slot_holding(part.data());
  if (slot == nullptr) return FileBytes(std::string(part));
  FileBytes bytes;
  bytes.view_ = part;
  bytes.owner_ = slot->mapping->shared_from_this();
  return bytes;
}

void FileBytes::check_intact() const {
  const Slot* slot = slot_holding(view_.data());
  if (slot != nullptr && slot->cut) throw Error("the file was cut short while it was being read");
}

void release_file_pages(std::string_view part) {
  release_pages(part, max_populated_bytes);
}

void release_any_file_pages(std::string_view part) {
  release_pages(part, 0);
}

std::string_view unmapped_bytes(std::string_view part, std::span<char> scratch) {
  const Slot* slot = part.size() <= scratch.size() ? slot_holding(part.data()) : nullptr;
  if (slot == nullptr || slot->descriptor < 0) return part;
  const auto offset = static_cast<off_t>(offset_in(*slot, part.data()));
  const bool copied = pread(slot->descriptor, scratch.data(), part.size(), offset) == std::ssize(part);
  return copied ? std::string_view(scratch.data(), part.size()) : part;
}

std::optional<std::string> read_at_most(int descriptor, size_t max_bytes) {
  std::string text;
  if (max_bytes != SIZE_MAX) text.reserve(max_bytes);
  std::array<char, size_t{64} << 10> piece;
  while (text.size() < max_bytes) {
    const ssize_t length = read(descriptor, piece.data(), std::min(piece.size(), max_bytes - text.size()));
    if (length == 0) break;
    if (length < 0 && errno != EINTR) return std::nullopt;
    if (length > 0) text.append(piece.data(), length);
  }
  return text;
}

std::optional<std::string> read_to_end(const std::string& path) {
  if (path == "-") return read_at_most(STDIN_FILENO, SIZE_MAX);
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  return file ? read_at_most(file.get(), SIZE_MAX) : std::nullopt;
}

}  // namespace rastr
