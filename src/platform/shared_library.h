#pragma once

#include <string>

namespace rastr {

// True for the program in the tarballs, which has no dynamic loader.
bool is_static_program();

// A library that is opened when a file first needs it, because linking it would slow every start. It stays
// open. A statically linked program opens none: the library would bring a second C library with it.
class SharedLibrary {
 public:
  // `purpose` begins the message when the library is absent: "PURPOSE needs NAME, which is not installed".
  SharedLibrary(std::string name, std::string purpose);

  // Throws an Error when the library or the function is absent.
  template <class Function>
  Function* function(const char* name) const {
    return reinterpret_cast<Function*>(symbol(name));
  }

 private:
  void* symbol(const char* name) const;

  std::string name_;
  std::string purpose_;
  void* handle_;
};

}  // namespace rastr
