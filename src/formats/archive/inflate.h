#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "formats/archive/budget.h"

struct z_stream_s;

// Deflate (RFC 1951) and gzip (RFC 1952). libdeflate is the faster, but only zlib can work a chunk at a time.

namespace rastr {

enum class Framing { raw, gzip };

// False unless the data is sound and fills `out` exactly. For gzip it must also be a single member.
bool inflate_whole(std::string_view compressed, Framing framing, std::span<char> out);

// Inflates a chunk at a time.
class Inflater {
 public:
  Inflater(std::string_view compressed, Framing framing);
  ~Inflater();
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;

  // Returns how many bytes it wrote: 0 only at the end. Throws for data that is cut off or damaged.
  size_t read(std::span<char> out);

 private:
  std::string_view unread_;
  Framing framing_;
  bool ended_ = false;
  std::unique_ptr<z_stream_s> stream_;
};

uint32_t update_crc32(uint32_t crc, std::string_view bytes);

bool is_gzip(std::string_view bytes);
// The content of all the file's members, which it counts against the budget.
std::string gunzip(std::string_view bytes, DecompressionBudget& budget);

}  // namespace rastr
