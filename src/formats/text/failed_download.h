#pragma once

#include <string>
#include <string_view>

namespace rastr {

// Throws for what a failed download or checkout leaves in the place of a `wanted`, such as "model".
void refuse_failed_download(std::string_view bytes, const std::string& wanted);

}  // namespace rastr
