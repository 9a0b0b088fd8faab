#include "formats/archive/zip.h"

#include <algorithm>

#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

constexpr std::string_view local_header_mark = "PK\3\4";
constexpr std::string_view directory_mark = "PK\1\2";
constexpr std::string_view end_mark = "PK\5\6";
constexpr std::string_view end64_mark = "PK\6\6";
constexpr std::string_view end64_locator_mark = "PK\6\7";
constexpr size_t local_header_bytes = 30;
constexpr size_t directory_record_bytes = 46;
constexpr size_t end_record_bytes = 22;
constexpr size_t end64_record_bytes = 56;
constexpr size_t end64_locator_bytes = 20;
constexpr uint16_t stored_method = 0;
constexpr uint16_t deflate_method = 8;

std::string_view zip_slice(std::string_view bytes, uint64_t offset, uint64_t size) {
  if (offset > bytes.size() || size > bytes.size() - offset) throw Error("the zip archive is damaged");
  return bytes.substr(offset, size);
}

template <class T>
T zip_field(std::string_view bytes, uint64_t offset) {
  return load_unaligned<T>(zip_slice(bytes, offset, sizeof(T)).data());
}

bool has_mark_at(std::string_view bytes, uint64_t offset, std::string_view mark) {
  return offset <= bytes.size() && bytes.substr(offset).starts_with(mark);
}

struct ZipDirectory {
  std::string_view records;
  uint64_t shift;  // the bytes before the archive, which its offsets do not count
};

std::optional<ZipDirectory> directory_before(std::string_view bytes, uint64_t end) {
  uint64_t size = zip_field<uint32_t>(bytes, end + 12);
  uint64_t offset = zip_field<uint32_t>(bytes, end + 16);
  if (end >= end64_locator_bytes + end64_record_bytes &&
      has_mark_at(bytes, end - end64_locator_bytes, end64_locator_mark)) {
    const uint64_t locator = end - end64_locator_bytes;
    end = zip_field<uint64_t>(bytes, locator + 8);
    if (!has_mark_at(bytes, end, end64_mark)) end = locator - end64_record_bytes;
    if (!has_mark_at(bytes, end, end64_mark)) return std::nullopt;
    size = zip_field<uint64_t>(bytes, end + 40);
    offset = zip_field<uint64_t>(bytes, end + 48);
  }
  if (size > end || offset > end - size) return std::nullopt;
  if (size == 0) return ZipDirectory{};
  if (has_mark_at(bytes, end - size, directory_mark))
    return ZipDirectory{bytes.substr(end - size, size), end - size - offset};
  if (has_mark_at(bytes, offset, directory_mark)) return ZipDirectory{bytes.substr(offset, size), 0};
  return std::nullopt;
}

// The end record comes last, but for a comment of up to 64 KB, which may hold anything.
ZipDirectory find_zip_directory(std::string_view bytes) {
  const size_t first = bytes.size() - std::min<size_t>(bytes.size(), end_record_bytes + UINT16_MAX);
  const std::string_view tail = bytes.substr(first);
  for (size_t at = tail.rfind(end_mark); at != std::string_view::npos;
       at = tail.substr(0, at).rfind(end_mark)) {
    if (tail.size() - at < end_record_bytes) continue;
    const std::optional<ZipDirectory> directory = directory_before(bytes, first + at);
    // In a file that is cut off, the last end record may be that of an archive stored inside it.
    if (directory && (directory->shift == 0 || !bytes.starts_with(local_header_mark))) return *directory;
  }
  throw Error("the file is cut off or damaged: its zip directory is missing");
}

// The format's default for names, which Windows uses in Western countries.
std::string from_code_page_437(std::string_view name) {
  constexpr std::u32string_view upper_half =
      U"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
      U"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";
  static_assert(upper_half.size() == 128);
  std::string text;
  for (const char c : name) {
    const auto byte = static_cast<uint8_t>(c);
    append_utf8(text, byte < 0x80 ? byte : upper_half[byte - 0x80]);
  }
  return text;
}

void read_extra_fields(std::string_view fields, ZipEntry& entry) {
  constexpr uint16_t zip64_id = 1;
  constexpr uint16_t unicode_path_id = 0x7075;
  while (fields.size() >= 4) {
    const auto id = zip_field<uint16_t>(fields, 0);
    std::string_view data = fields.substr(4, zip_field<uint16_t>(fields, 2));
    fields.remove_prefix(4 + data.size());
    if (id == zip64_id) {
      // It holds only the values whose ordinary fields are all ones, in this order.
      for (uint64_t* value : {&entry.size, &entry.compressed_size, &entry.header_offset}) {
        if (*value != UINT32_MAX) continue;
        *value = zip_field<uint64_t>(data, 0);
        data.remove_prefix(sizeof(uint64_t));
      }
    } else if (id == unicode_path_id && data.size() > 5 && is_utf8(data.substr(5)) &&
               zip_field<uint32_t>(data, 1) == update_crc32(0, entry.stored_name)) {
      entry.name = data.substr(5);
    }
  }
}

bool is_symbolic_link(std::string_view record) {
  constexpr uint8_t made_on_unix = 3;
  return zip_field<uint8_t>(record, 5) == made_on_unix && zip_field<uint32_t>(record, 38) >> 28 == 0xA;
}

std::string method_name(uint16_t method) {
  switch (method) {
    case 9:
      return "Deflate64";
    case 12:
      return "bzip2";
    case 14:
      return "LZMA";
    case 93:
      return "Zstandard";
    default:
      return "method " + std::to_string(method);
  }
}

}  // namespace

bool is_zip(std::string_view bytes) {
  // The last two are an empty archive, and one that was begun as the first of several volumes.
  return bytes.starts_with(local_header_mark) ||
         (bytes.size() >= 2 && local_header_mark.starts_with(bytes)) || bytes.starts_with(end_mark) ||
         bytes.starts_with("PK00PK\3\4");
}

std::vector<std::string_view> salvage_zip_names(std::string_view bytes) {
  std::vector<std::string_view> names;
  for (size_t at = bytes.find(local_header_mark);
       at < bytes.size() && bytes.size() - at >= local_header_bytes;
       at = bytes.find(local_header_mark, at + local_header_bytes + names.back().size())) {
    names.push_back(bytes.substr(at + local_header_bytes, zip_field<uint16_t>(bytes, at + 26)));
  }
  return names;
}

// The end record's count of entries is not used: writers let it overflow.
ZipArchive::ZipArchive(std::string_view bytes) : bytes_(bytes) {
  auto [records, shift] = find_zip_directory(bytes);
  while (records.starts_with(directory_mark)) {
    ZipEntry entry;
    entry.encrypted = (zip_field<uint16_t>(records, 8) & 1) != 0;
    entry.method = zip_field<uint16_t>(records, 10);
    entry.crc = zip_field<uint32_t>(records, 16);
    entry.compressed_size = zip_field<uint32_t>(records, 20);
    entry.size = zip_field<uint32_t>(records, 24);
    entry.header_offset = zip_field<uint32_t>(records, 42);
    entry.stored_name = zip_slice(records, directory_record_bytes, zip_field<uint16_t>(records, 28));
    // macOS writes UTF-8 without setting the flag for it, so the bytes decide.
    entry.name =
        is_utf8(entry.stored_name) ? std::string(entry.stored_name) : from_code_page_437(entry.stored_name);
    const size_t extra_offset = directory_record_bytes + entry.stored_name.size();
    const std::string_view extra = zip_slice(records, extra_offset, zip_field<uint16_t>(records, 30));
    read_extra_fields(extra, entry);
    entry.header_offset += shift;
    entry.compressed_size = std::min<uint64_t>(entry.compressed_size, bytes.size());
    if (!entry.name.ends_with('/') && !is_symbolic_link(records)) entries_.push_back(std::move(entry));
    records.remove_prefix(
        std::min(records.size(), extra_offset + extra.size() + zip_field<uint16_t>(records, 32)));
  }
  // A signature or an end record may follow. Anything else as long as a record hides the files after it.
  if (records.size() >= directory_record_bytes && !records.starts_with("PK\5") &&
      !records.starts_with("PK\6"))
    throw Error("the zip archive's directory is damaged");
}

std::string_view ZipArchive::compressed_data(const ZipEntry& entry) const {
  if (entry.encrypted) throw Error("the zip entry is encrypted");
  if (entry.method != stored_method && entry.method != deflate_method) {
    throw Error("the zip entry is compressed with " + method_name(entry.method) +
                ", and only deflate is read; unpack the archive first");
  }
  constexpr uint64_t best_deflate_ratio = 1032;
  const bool size_fits = entry.method == stored_method
                             ? entry.size == entry.compressed_size
                             : entry.size / best_deflate_ratio <= entry.compressed_size;
  if (!size_fits || !has_mark_at(bytes_, entry.header_offset, local_header_mark))
    throw Error("the zip entry is damaged");
  const std::string_view header = bytes_.substr(entry.header_offset);
  return zip_slice(header,
                   local_header_bytes + zip_field<uint16_t>(header, 26) + zip_field<uint16_t>(header, 28),
                   entry.compressed_size);
}

std::string ZipArchive::read(const ZipEntry& entry) const {
  const std::string_view data = compressed_data(entry);
  std::string content = entry.method == stored_method ? std::string(data) : std::string(entry.size, '\0');
  if (entry.method == deflate_method && !content.empty() && !inflate_whole(data, Framing::raw, content))
    throw Error("the zip entry is damaged");
  if (update_crc32(0, content) != entry.crc) throw Error("the zip entry fails its checksum");
  return content;
}

ZipStream::ZipStream(const ZipArchive& archive, const ZipEntry& entry)
    : entry_(entry), data_(archive.compressed_data(entry)) {
  if (entry.method == deflate_method && entry.size > 0) deflated_.emplace(data_);
}

size_t ZipStream::read(std::span<char> out) {
  size_t count = 0;
  try {
    count =
        deflated_ ? deflated_->read(out) : data_.substr(0, entry_.size).copy(out.data(), out.size(), given_);
  } catch (const Error&) {
    throw Error("the zip entry is damaged");
  }
  given_ += count;
  crc_ = update_crc32(crc_, {out.data(), count});
  const bool ended = count < out.size();
  if (ended ? given_ != entry_.size : given_ > entry_.size) throw Error("the zip entry is damaged");
  if (ended && crc_ != entry_.crc) throw Error("the zip entry fails its checksum");
  return count;
}

void ZipStream::verify() {
  std::vector<char> chunk(size_t{64} << 10);
  while (read(chunk) == chunk.size()) continue;
}

}  // namespace rastr
