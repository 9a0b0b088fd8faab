#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "formats/archive/budget.h"

// Deflate (RFC 1951) and gzip (RFC 1952), for data that is wanted whole.

namespace rastr {

enum class Framing { raw, gzip };

// False unless the data is valid and fills `out` exactly. For gzip it must also be a single member.
bool inflate_whole(std::string_view compressed, Framing framing, std::span<char> out);

uint32_t update_crc32(uint32_t crc, std::string_view bytes);

bool is_gzip(std::string_view bytes);
// For bytes that is_gzip() accepts: the content of all the file's members, which it counts against the
// budget.
std::string gunzip(std::string_view bytes, DecompressionBudget& budget);

}  // namespace rastr
