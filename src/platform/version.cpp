#include "platform/version.h"

namespace rastr {

std::string name_and_version() {
  return "rastr "
#include "platform/version.inc"
      ;
}

}  // namespace rastr
