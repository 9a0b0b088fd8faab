#include "image/codecs/zlib_reader.h"

#include <libdeflate.h>

#include "image/codecs/decoder.h"
#include "platform/error.h"

namespace rastr {
namespace {

bool is_zlib_header(uint32_t header) {
  const bool is_deflate = (header & 0x8f00) == 0x0800;  // with a window of at most 32 KB
  const bool has_dictionary = (header & 0x20) != 0;
  return is_deflate && !has_dictionary && header % 31 == 0;
}

}  // namespace

ZlibReader::ZlibReader(std::vector<std::string_view> pieces, size_t longest_read, std::string_view format)
    : reader_(std::move(pieces), longest_read), format_(format) {}

void ZlibReader::refuse() const {
  throw_damaged(format_, "its compressed data is invalid or cut short");
}

uint32_t ZlibReader::take_number(int bytes) {
  uint32_t number = 0;
  for (int i = 0; i < bytes; ++i) number = number << 8 | reader_.take_wrapper_byte();
  return number;
}

const uint8_t* ZlibReader::read(size_t size) {
  std::span<const uint8_t> bytes;
  try {
    if (has_started_ ? !has_stopped_ : is_zlib_header(take_number(2))) bytes = reader_.view(size);
  } catch (const Error&) {
    refuse();
  }
  if (bytes.size() < size) refuse();
  has_started_ = true;
  checksum_ = libdeflate_adler32(checksum_, bytes.data(), size);
  return bytes.data();
}

bool ZlibReader::ends_here() {
  uint32_t stated = 0;
  try {
    has_stopped_ = true;  // also if this throws
    has_stopped_ = reader_.has_ended();
    if (!has_stopped_) return false;
    stated = take_number(4);
  } catch (const Error&) {
    return false;
  }
  if (stated != checksum_) refuse();
  return true;
}

}  // namespace rastr
