#include "formats/3mf/archive.h"

#include <minizip/unzip.h>

#include <algorithm>
#include <cstring>

#include "formats/text/uri.h"
#include "platform/error.h"
#include "platform/strings.h"

namespace rastr::threemf {
namespace {

// Real models deflate about tenfold. An entry that does far better gets only a share of the limit.
constexpr uint64_t plausible_ratio = 100;
constexpr uint64_t implausible_share = 64;

std::string entry_key(std::string_view name) {
  std::string key = to_lower(replace_all(percent_decode(name), "\\", "/"));
  return key.erase(0, key.find_first_not_of('/'));
}

}  // namespace

// minizip, reading from memory.
class ZipHandle {
 public:
  explicit ZipHandle(std::string_view bytes) : bytes_(bytes) {
    zlib_filefunc64_def functions{};
    functions.opaque = this;
    functions.zopen64_file = [](void* self, const void*, int) { return self; };
    functions.zread_file = read;
    functions.zseek64_file = seek;
    functions.ztell64_file = [](void* self, void*) -> ZPOS64_T {
      return static_cast<ZipHandle*>(self)->offset_;
    };
    functions.zclose_file = [](void*, void*) { return 0; };
    functions.zerror_file = [](void*, void*) {
      return 1;
    };  // asked after a short read, which is always an error
    file_ = unzOpen2_64("", &functions);
    if (file_ != nullptr) return;
    throw Error(bytes.starts_with("PK") ? "the file is cut off or damaged: its zip directory is missing"
                                        : "not a 3MF file: it is not a zip archive");
  }
  ~ZipHandle() { unzClose(file_); }
  ZipHandle(const ZipHandle&) = delete;
  ZipHandle& operator=(const ZipHandle&) = delete;

  unzFile file() const { return file_; }

 private:
  static uLong read(void* opaque, void* /*stream*/, void* out, uLong size) {
    ZipHandle& self = *static_cast<ZipHandle*>(opaque);
    const size_t count = self.bytes_.copy(static_cast<char*>(out), size, self.offset_);
    self.offset_ += count;
    return count;
  }

  static long seek(void* opaque, void* /*stream*/, ZPOS64_T offset, int origin) {
    ZipHandle& self = *static_cast<ZipHandle*>(opaque);
    if (origin == ZLIB_FILEFUNC_SEEK_CUR) offset += self.offset_;
    if (origin == ZLIB_FILEFUNC_SEEK_END) offset += self.bytes_.size();
    if (offset > self.bytes_.size()) return -1;
    self.offset_ = offset;
    return 0;
  }

  std::string_view bytes_;
  size_t offset_ = 0;
  unzFile file_;
};

Archive::Archive(std::string_view bytes, const Limit& decompressed_bytes)
    : bytes_(bytes), limit_(decompressed_bytes) {
  const ZipHandle zip(bytes);
  std::string name(UINT16_MAX, '\0');
  // Where the count of entries has overflowed, the directory ends in an error.
  for (int status = unzGoToFirstFile(zip.file()); status == UNZ_OK; status = unzGoToNextFile(zip.file())) {
    unz_file_info64 info{};
    unz64_file_pos position{};
    if (unzGetCurrentFileInfo64(zip.file(), &info, name.data(), name.size(), nullptr, 0, nullptr, 0) !=
            UNZ_OK ||
        unzGetFilePos64(zip.file(), &position) != UNZ_OK) {
      throw Error("the zip directory is damaged");
    }
    const Entry entry{name.substr(0, info.size_filename), info.uncompressed_size,
                      std::min<uint64_t>(info.compressed_size, bytes.size()), position.pos_in_zip_directory,
                      position.num_of_file};
    entries_.emplace(entry_key(entry.name), entry);
  }
}

const Entry* Archive::find(std::string_view name) const {
  const auto found = entries_.find(entry_key(name));
  return found == entries_.end() ? nullptr : &found->second;
}

const Entry* Archive::first_with_extension(std::string_view extension) const {
  for (const auto& [key, entry] : entries_) {
    if (key.ends_with(extension)) return &entry;
  }
  return nullptr;
}

void Archive::admit(const Entry& entry) {
  limit_.check(entry.size);
  admitted_ += entry.size;
  limit_.check(admitted_);
  // Entries can overlap, so the archive as a whole is held to the ratio too.
  const Limit bomb{limit_.most / implausible_share, limit_.flag,
                   "bytes after decompression from what looks like a zip bomb"};
  if (entry.size / plausible_ratio > entry.compressed_size) bomb.check(entry.size);
  if (admitted_ / plausible_ratio > bytes_.size()) bomb.check(admitted_);
}

EntryReader::EntryReader(const Archive& archive, const Entry& entry)
    : zip_(std::make_unique<ZipHandle>(archive.bytes())) {
  const unz64_file_pos position{entry.directory_offset, entry.number};
  unz_file_info64 info{};
  const bool found =
      unzGoToFilePos64(zip_->file(), &position) == UNZ_OK &&
      unzGetCurrentFileInfo64(zip_->file(), &info, nullptr, 0, nullptr, 0, nullptr, 0) == UNZ_OK;
  if ((info.flag & 1) != 0) throw Error("the zip entry is encrypted");
  if (info.compression_method != 0 && info.compression_method != Z_DEFLATED) {
    throw Error("the zip entry is compressed by a method other than deflate");
  }
  if (!found || unzOpenCurrentFile(zip_->file()) != UNZ_OK) throw Error("the zip entry is damaged");
}

EntryReader::~EntryReader() = default;

size_t EntryReader::read(char* out, size_t size) {
  const int count = unzReadCurrentFile(zip_->file(), out, static_cast<unsigned>(size));
  if (count < 0) throw Error("the zip entry is damaged");
  if (count == 0 && unzCloseCurrentFile(zip_->file()) != UNZ_OK)
    throw Error("the zip entry fails its checksum");
  return static_cast<size_t>(count);
}

std::string EntryReader::read_all() {
  constexpr size_t step = size_t{64} << 10;
  std::string content;
  for (size_t count = step; count > 0;) {
    const size_t start = content.size();
    content.resize(start + step);
    count = read(&content[start], step);
    content.resize(start + count);
  }
  return content;
}

}  // namespace rastr::threemf
