#pragma once

#include <optional>
#include <string>
#include <vector>

#include "golden/result.h"

namespace rastr {

// For a picture whose models these importers' libraries read, such as "Assimp 5.4.3". If its golden image has
// just been stored, records them in .importers/ beside that. If it differs, returns what to tell the user.
std::optional<std::string> record_or_explain_libraries(const CheckResult& result,
                                                       std::vector<std::string> libraries);

}  // namespace rastr
