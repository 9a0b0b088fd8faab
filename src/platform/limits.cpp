#include "platform/limits.h"

#include <string>

namespace rastr {

void Limit::check(uint64_t amount) const {
  if (amount <= max) return;
  throw Error({},
              std::to_string(amount) + " " + std::string(what) + " is over the limit of " +
                  std::to_string(max) + "; " + std::string(flag) + " raises it",
              kind);
}

}  // namespace rastr
