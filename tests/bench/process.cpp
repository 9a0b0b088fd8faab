#include "bench/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "support/paths.h"

namespace rastr::bench {

void run(const CommandLine& line, int expected_status) {
  static const std::string log = work_path("last-run.log");
  CommandLine words = line;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_APPEND, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  unlink(log.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + line[0]);

  int status = 0;
  if (waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == expected_status)
    return;
  std::string message = "this failed:";
  for (const std::string& word : line) message += " " + word;
  throw std::runtime_error(message + "\n" + std::string(FileBytes::read(log).view()));
}

Usage usage_of(CommandLine line) {
  // A child's peak starts from its parent's, so a small parent has to ask: GNU time.
  const std::string report = work_path("peak-kib.txt");
  line.insert(line.begin(), {"time", "--format=%M", "--output=" + report});
  const double milliseconds = milliseconds_of(process_of(line));
  return {milliseconds, 1024 * std::stod(std::string(FileBytes::read(report).view()))};
}

CommandLine rastr_line(CommandLine arguments) {
  arguments.insert(arguments.begin(), testing::program_path());
  return arguments;
}

std::string work_path(const std::string& name) {
  make_folders(RASTR_BENCH_FOLDER);
  return RASTR_BENCH_FOLDER "/" + name;
}

}  // namespace rastr::bench
