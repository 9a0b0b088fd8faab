#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "formats/import/protocol.h"
#include "platform/limits.h"

namespace rastr::importer {

struct GivenFile {
  std::string path;  // only for rastr to understand
  std::string bytes;
};

// One file to import, and the only way to anything else.
class Job {
 public:
  explicit Job(import::Message request);

  std::string format;  // an extension without its dot
  GivenFile file;
  double picture_side = 0;  // in pixels: the longest side that curved surfaces must look smooth at
  double crease_degrees = 0;
  uint64_t max_memory = 0;
  Limits limits;

  // The file that `referrer`, an earlier one's path, calls `name`.
  std::optional<GivenFile> read_file(std::string_view referrer, std::string_view name) const;
  bool has_texture(std::string_view name) const;

  void warn(std::string_view cause) const;
  // Ends the job at once. Unlike an exception, no library can catch it.
  [[noreturn]] void fail(std::string_view cause, ErrorKind kind = ErrorKind::other) const;

 private:
  import::Message ask(import::MessageKind kind, const std::vector<std::string_view>& fields) const;

  import::Channel channel_{0};
};

struct Imported {
  std::string glb;
  std::string unit;
  bool is_z_up = false;
};

// An importer program's main loop. Each job runs in a sandboxed copy of this process, so the library is
// loaded once, and nothing of one file is left when the next is read. `import_file` may throw.
int serve_jobs(const std::string& library_version, const std::function<Imported(Job&)>& import_file);

}  // namespace rastr::importer
