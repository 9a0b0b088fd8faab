#include "bench/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "platform/file_bytes.h"
#include "platform/output_file.h"
#include "platform/strings.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

constexpr const char* log_path = RASTR_BENCH_FOLDER "/last-run.log";

// Taken before the Mesa driver turns off the shader cache, which would slow F3D.
const std::vector<std::string> first_environment = [] {
  std::vector<std::string> settings;
  for (char** setting = environ; *setting != nullptr; ++setting) settings.emplace_back(*setting);
  return settings;
}();

std::vector<std::string> environment_with(const std::vector<std::string>& settings) {
  std::vector<std::string> all = first_environment;
  for (const std::string& setting : settings) {
    const std::string name = setting.substr(0, setting.find('=') + 1);
    std::erase_if(all, [&](const std::string& old) { return old.starts_with(name); });
    all.push_back(setting);
  }
  return all;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

double milliseconds_in(timeval time) {
  return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_usec) / 1e3;
}

}  // namespace

ProgramFailure::ProgramFailure(const CommandLine& line, int ended_with)
    : std::runtime_error("status " + std::to_string(ended_with) + " from " + join(line, " ") + "\n" +
                         last_output()),
      program(line[0]),
      status(ended_with) {}

double run(const CommandLine& line, int expected_status, const std::vector<std::string>& settings) {
  CommandLine words = line;
  std::vector<std::string> environment = environment_with(settings);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log_path, O_WRONLY | O_CREAT | O_APPEND, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  if (unlink(log_path) != 0) make_folders(RASTR_BENCH_FOLDER);
  pid_t child = 0;
  const int error = posix_spawnp(&child, line[0].c_str(), &actions, nullptr, pointers_to(words).data(),
                                 pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);

  int status = 0;
  rusage used{};
  if (error != 0 || wait4(child, &status, 0, &used) != child)
    throw std::runtime_error("cannot start " + line[0]);
  status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  if (status != expected_status) throw ProgramFailure(line, status);
  return milliseconds_in(used.ru_utime) + milliseconds_in(used.ru_stime);
}

std::string last_output() {
  return std::string(FileBytes::read(log_path).view());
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
