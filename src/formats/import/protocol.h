#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What rastr and an importer program say to each other, over a socket that is the importer's standard input.
// rastr sends a job. The importer asks for any number of files, and ends with `result` or `failure`.

namespace rastr::import {

// The comments list each message's fields. Numbers are decimal text.
enum class MessageKind : uint32_t {
  // From rastr.
  job,      // see JobField
  found,    // the file's path, its bytes
  missing,  // none
  // From the importer.
  read_file,     // the referring file's path, the name that it gives
  find_texture,  // the name. `found` then has no bytes, since rastr decodes images itself
  warning,       // the cause
  failure,       // the cause, its ErrorKind
  result,        // GLB, the unit, the up axis as "y" or "z", the library and its version
  version,       // such as "Assimp 5.2.5": the answer to a job with no format
};

struct JobField {
  enum : uint8_t {
    format,  // the extension that stands for it, without the dot
    path,
    bytes,
    picture_side,
    crease_degrees,
    max_memory,
    max_triangles,
    max_instances,
    max_nesting,
    count
  };
};

// An importer ends with one of these, or with 128 + the signal that ended its job.
inline constexpr int status_out_of_memory = 100;
inline constexpr int status_no_sandbox = 101;

// Where glTF has no place for something, the GLB carries it thus:
// - A triangle primitive's `outline_extension` gives an accessor of bytes, which become Mesh::edge_flags.
// - An occlusion texture of strength 0 is the material's opacity map.
// - A node with `piece_extension` is not a part: its mesh belongs to its parent's.
inline constexpr std::string_view outline_extension = "RASTR_face_outlines";
inline constexpr std::string_view piece_extension = "RASTR_piece_of_parent";

struct Message {
  MessageKind kind;
  std::vector<std::string> fields;

  // Empty when there are fewer.
  std::string_view field(size_t index) const {
    return index < fields.size() ? fields[index] : std::string_view();
  }
};

// One end of the socket, which it does not own. Once a call has failed, the stream is of no further use.
class Channel {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Channel(int socket, std::optional<Clock::time_point> deadline = std::nullopt)
      : socket_(socket), deadline_(deadline) {}

  // These fail when the other end has gone, or the deadline passes.
  bool send(MessageKind kind, const std::vector<std::string_view>& fields = {}) const;
  // It also fails for a message that is malformed or longer than `max_bytes`.
  std::optional<Message> receive(uint64_t max_bytes = UINT64_MAX) const;

  bool is_late() const { return deadline_ && Clock::now() >= *deadline_; }

 private:
  bool wait_for(short event) const;
  bool send_bytes(std::string_view bytes) const;
  bool receive_bytes(void* bytes, size_t size) const;

  int socket_;
  std::optional<Clock::time_point> deadline_;
};

}  // namespace rastr::import
