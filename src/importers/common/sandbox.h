#pragma once

#include <cstdint>

namespace rastr::importer {

// Leaves this process its open descriptors, `max_memory` more bytes, and little else: it can no longer open,
// change or remove a file, open a socket, start a program or signal another process. Each of the kernel's
// means is used if it is there. Returns false if one is there and fails. The process must have one thread.
bool enter_sandbox(uint64_t max_memory);

}  // namespace rastr::importer
