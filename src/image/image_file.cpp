#include "image/image_file.h"

#include "image/decode.h"
#include "image/encode.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/output_file.h"

namespace rastr {

Image read_image_file(const std::string& path, const Limit& pixels) {
  try {
    const FileBytes file = path == "-" ? FileBytes::read_standard_input() : FileBytes::read(path);
    Image image = decode_image(file.view(), pixels);
    file.check_intact();
    return image;
  } catch (const Error& error) {
    throw error.in_file(path == "-" ? "standard input" : path);
  }
}

void write_image_file(const std::string& path, const Image& image) {
  write_file_and_folders(path, encode_image(image, {image_format_of(path).value_or(ImageFormat::png)}));
}

}  // namespace rastr
