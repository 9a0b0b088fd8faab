#include "platform/version.h"

namespace rastr {

std::string name_and_version() {
  return "rastr " RASTR_VERSION;
}

}  // namespace rastr
