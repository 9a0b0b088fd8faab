#include "formats/files/references.h"

namespace rastr {

FileBytes read_file(const std::string& path, LoadContext& context) {
  FileBytes bytes = FileBytes::read(path);
  record(context.files_read, path);
  return bytes;
}

}  // namespace rastr
