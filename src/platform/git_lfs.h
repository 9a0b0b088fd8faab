#pragma once

#include <string>

#include "platform/error.h"

namespace rastr {

// Throws if `text` is what a checkout without Git LFS leaves in place of `wanted`, such as "a model".
inline void refuse_lfs_pointer(std::string_view text, const std::string& wanted, const char* fetched) {
  if (text.starts_with("version https://git-lfs"))
    throw Error("this is a Git LFS pointer, not " + wanted + "; `git lfs pull` fetches " + fetched);
}

}  // namespace rastr
