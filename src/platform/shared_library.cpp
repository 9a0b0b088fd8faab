#include "platform/shared_library.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/auxv.h>

#include <algorithm>
#include <span>
#include <utility>

#include "platform/error.h"

namespace rastr {

bool is_static_program() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number
  const std::span headers(reinterpret_cast<const ElfW(Phdr)*>(getauxval(AT_PHDR)), getauxval(AT_PHNUM));
  return std::ranges::none_of(headers, [](const auto& header) { return header.p_type == PT_INTERP; });
}

SharedLibrary::SharedLibrary(std::string name, std::string purpose)
    : name_(std::move(name)),
      purpose_(std::move(purpose)),
      handle_(is_static_program() ? nullptr : dlopen(name_.c_str(), RTLD_NOW | RTLD_LOCAL)) {}

void* SharedLibrary::symbol(const char* name) const {
  void* address = handle_ != nullptr ? dlsym(handle_, name) : nullptr;
  if (address != nullptr) return address;
  throw Error(
      purpose_ + " needs " + name_ +
      (is_static_program()
           ? ", which this static build of rastr can't load; use the Debian package or the container image"
           : ", which is not installed"));
}

}  // namespace rastr
