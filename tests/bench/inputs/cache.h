#pragma once

#include <functional>
#include <string>

namespace rastr::bench {

// The path of an input that is kept between runs. If it is missing, make(draft) writes it under another name
// with the same extension. All inputs are made again after a change to a file in tests/bench/inputs/.
std::string cached_input(const std::string& name, const std::function<void(const std::string& draft)>& make);

}  // namespace rastr::bench
