#pragma once

#include <string>
#include <string_view>

namespace rastr {

// Turns %20 into a space, and so on. A percent sign before anything else stays.
std::string percent_decode(std::string_view uri);

bool is_data_uri(std::string_view uri);
// The bytes that a data URI holds. Throws when it is malformed.
std::string decode_data_uri(std::string_view uri);

}  // namespace rastr
