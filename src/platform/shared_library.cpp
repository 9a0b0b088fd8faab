#include "platform/shared_library.h"

#include <dlfcn.h>

#include <utility>

#include "platform/error.h"

namespace rastr {

SharedLibrary::SharedLibrary(std::string name, std::string purpose)
    : name_(std::move(name)),
      purpose_(std::move(purpose)),
      handle_(dlopen(name_.c_str(), RTLD_NOW | RTLD_LOCAL)) {}

void* SharedLibrary::symbol(const char* name) const {
  void* address = handle_ != nullptr ? dlsym(handle_, name) : nullptr;
  if (address == nullptr) throw Error(purpose_ + " needs " + name_ + ", which is not installed");
  return address;
}

}  // namespace rastr
