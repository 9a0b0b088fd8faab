#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/files/load_context.h"
#include "formats/gltf/accessor.h"
#include "formats/gltf/json.h"
#include "platform/file_bytes.h"

namespace rastr::gltf {

// The name of the file that a URI means.
std::string name_from_uri(std::string_view uri, const std::string& referrer, LoadContext context);

// A file's buffers, handed out as views and accessors whose ranges have been checked. Threads may share it.
class Storage {
 public:
  Storage(Value root, std::optional<std::string_view> binary_chunk, const std::string& path,
          LoadContext context);

  // Both take the index that refers to one.
  std::string_view view(Value reference);
  // An accessor with no view is all zeros, so no data bounds its count. It may claim `vouched_count`
  // elements, or as many as the largest buffer has bytes.
  Accessor accessor(Value reference, size_t vouched_count = 0);

  // Counts memory that is about to be filled from the buffers against the decompression limit.
  void spend(uint64_t bytes);

  // Throws if a buffer's file was cut short meanwhile.
  void check_intact() const;

 private:
  struct Loaded {
    std::string_view bytes;
    std::optional<Error> error;  // raised only if the buffer is used
  };

  std::string_view load(std::string_view uri, const std::string& path, LoadContext context);
  std::string_view slice(Value range) const;
  const char* elements(Value owner, size_t count, size_t stride, size_t size);
  Accessor dense(Value source, size_t vouched_count);
  Accessor patched(const Accessor& base, Value sparse);

  Limit limit_;
  std::vector<Loaded> buffers_;
  std::vector<FileBytes> embedded_;
  std::map<std::string, FileBytes> files_;
  size_t buffer_bytes_ = 0;

  std::recursive_mutex mutex_;
  uint64_t spent_ = 0;
  std::map<int, Buffer<char>> decoded_views_;
  std::map<int, Accessor> sparse_accessors_;
};

}  // namespace rastr::gltf
