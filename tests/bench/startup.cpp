#include "bench/process.h"
#include "bench/rows.h"
#include "bench/table.h"
#include "platform/output_file.h"

namespace rastr::bench {

void startup_row() {
  write_file(work_path("empty.c"), "int main(void) { return 0; }\n");
  run({"cc", "-O2", work_path("empty.c"), "-o", work_path("empty")});
  print_heading("Starting", {"an empty C program", "`rastr --version`", "difference"});
  const std::vector<double> ms =
      race({process_of({work_path("empty")}), process_of(rastr_line({"--version"}))});
  print_row({duration(ms[0]), duration(ms[1]), duration(ms[1] - ms[0])});
}

}  // namespace rastr::bench
