#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rastr {

// Numbers as people type and read them, in no locale.

// The whole of `text`, or nothing. A number is finite.
std::optional<int64_t> integer_from_text(std::string_view text);
std::optional<double> number_from_text(std::string_view text);

// The fewest digits that read back as the same number.
std::string shortest_text(double value);
std::string fixed_text(double value, int decimals);
std::string significant_text(double value, int digits);

// Such as "800x600".
std::string size_text(int64_t width, int64_t height);

// Such as "1 file" and "69,451 triangles".
std::string counted(uint64_t count, std::string_view noun);

}  // namespace rastr
