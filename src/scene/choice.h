#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rastr {

// Finds a model's animation, camera or variant by its name, or else by its index from 0. Throws an Error that
// lists the names when there is no such `noun`.
size_t choose_by_name(const std::vector<std::string>& names, std::string_view wanted, std::string_view noun);
size_t choose_by_index(const std::vector<std::string>& names, size_t wanted, std::string_view noun);

}  // namespace rastr
