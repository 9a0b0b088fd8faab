#include "platform/limits.h"

#include <string>

#include "platform/error.h"

namespace rastr {

void Limit::check(uint64_t amount) const {
  if (amount <= most) return;
  throw Error(std::to_string(amount) + " " + std::string(what) + " is over the limit of " +
              std::to_string(most) + "; " + std::string(flag) + " raises it");
}

}  // namespace rastr
