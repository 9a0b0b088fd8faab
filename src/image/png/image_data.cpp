#include "image/png/image_data.h"

#include <libdeflate.h>

#include "image/codecs/decoder.h"
#include "platform/error.h"

namespace rastr::png {
namespace {

[[noreturn]] void refuse_image_data() {
  throw_damaged("PNG", "its compressed data is invalid or cut short");
}

bool is_zlib_header(uint32_t header) {
  const bool is_deflate = (header & 0x8f00) == 0x0800;  // with a window of at most 32 KB
  const bool has_dictionary = (header & 0x20) != 0;
  return is_deflate && !has_dictionary && header % 31 == 0;
}

}  // namespace

ImageData::ImageData(std::vector<std::string_view> chunks, size_t longest_read)
    : reader_(std::move(chunks), longest_read) {}

uint32_t ImageData::take_number(int bytes) {
  uint32_t number = 0;
  for (int i = 0; i < bytes; ++i) number = number << 8 | reader_.take_wrapper_byte();
  return number;
}

const uint8_t* ImageData::read(size_t size) {
  std::span<const uint8_t> bytes;
  try {
    if (has_started_ || is_zlib_header(take_number(2))) bytes = reader_.view(size);
  } catch (const Error&) {
    refuse_image_data();
  }
  if (bytes.size() < size) refuse_image_data();
  has_started_ = true;
  checksum_ = libdeflate_adler32(checksum_, bytes.data(), size);
  return bytes.data();
}

bool ImageData::ends_here() {
  uint32_t stated = 0;
  try {
    if (!reader_.view(1).empty()) return false;
    stated = take_number(4);
  } catch (const Error&) {
    return false;
  }
  if (stated != checksum_) refuse_image_data();
  return true;
}

}  // namespace rastr::png
