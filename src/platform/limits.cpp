#include "platform/limits.h"

#include <string>

#include "platform/error.h"

namespace rastr {

namespace {

std::string advice_on(const Limit& limit) {
  return "; " + std::string(limit.flag) + " raises it";
}

}  // namespace

void Limit::check(uint64_t amount) const {
  if (amount <= max) return;
  throw Error(std::to_string(amount) + " " + std::string(what) + " is over the limit of " +
              std::to_string(max) + advice_on(*this));
}

bool Limit::explains(std::string_view cause) const {
  return cause.ends_with(advice_on(*this));
}

}  // namespace rastr
