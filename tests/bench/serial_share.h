#pragma once

#include <string>
#include <string_view>

#include "bench/process.h"

// The serial share s is the part of the CPU time that passes while only one thread works. By Amdahl's law no
// machine gains more than 1/s over one core. It is measured on two threads that sleep when they are idle, so
// that one works alone for twice the wall time less the CPU time. Each result is a table's cell.
namespace rastr::bench {

// Of one of rastr's commands, from its start to its end.
std::string process_serial_share(CommandLine line, int expected_status = 0);

// Of a warm frame, as a range. The lower figure counts only the time outside OpenMP's parallel regions. The
// upper one is as above, and so also counts uneven work and the time that a sleeping thread takes to wake.
std::string frame_serial_share(const std::string& scene);

// OpenMP reads its wait policy once, so frame_serial_share() starts the benchmark again with this flag and
// the scene's path. main() then returns print_frame_share().
inline constexpr std::string_view frame_share_flag = "--serial-share-of";
int print_frame_share(const std::string& scene);

}  // namespace rastr::bench
