#pragma once

#include <string>

namespace rastr {

// Such as "rastr 1.0.0".
std::string name_and_version();

}  // namespace rastr
