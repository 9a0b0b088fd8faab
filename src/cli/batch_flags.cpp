#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "cli/flags.h"
#include "formats/import/settings.h"
#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/number_text.h"
#include "platform/process.h"
#include "platform/resources.h"
#include "platform/strings.h"

namespace rastr {
namespace {

constexpr std::array every_limit{&Limits::image_pixels,      &Limits::samples,   &Limits::texture_pixels,
                                 &Limits::triangles,         &Limits::instances, &Limits::nesting,
                                 &Limits::decompressed_bytes};

std::string amount_text(uint64_t amount) {
  size_t suffix = 0;
  for (; amount % 1024 == 0 && suffix < 4; ++suffix) amount /= 1024;
  return std::to_string(amount) + std::array{"", "K", "M", "G", "T"}[suffix];
}

// After "auto", in SimdLevel's order.
std::vector<std::string_view> simd_words() {
  return {"auto", "baseline", "avx2", "avx512"};
}

SimdLevel read_simd(const Arguments& arguments) {
  const size_t choice = arguments.choice("--simd", simd_words()).value_or(0);
  const SimdLevel best = best_simd_level();
  if (choice == 0) return best;
  const auto level = static_cast<SimdLevel>(choice - 1);
  if (level > best)
    throw UsageError("--simd " + std::string(simd_words()[choice]) + ": this CPU lacks those instructions");
  return level;
}

Shard read_shard(const Arguments& arguments) {
  const std::string text = arguments.text("--shard").value_or("1/1");
  const std::vector<std::string> parts = split(text, '/');
  const int64_t index = integer_from_text(parts.front()).value_or(0);
  const int64_t count = integer_from_text(parts.back()).value_or(0);
  if (parts.size() != 2 || index < 1 || index > count)
    reject_value("--shard", "K/N with K from 1 to N, such as 2/8", text);
  return {static_cast<uint64_t>(index), static_cast<uint64_t>(count)};
}

bool can_draw_progress() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

// A path can't contain a NUL, so a list that has one is NUL-separated.
std::vector<std::string> read_path_list(const std::string& path) {
  const std::string name = display_name(path);
  const std::optional<std::string> content = read_to_end(path);
  if (!content) fail_with_errno(name, "can't read");
  // Without a byte-order mark, short names between NULs could pass for UTF-16.
  const bool has_mark = std::ranges::any_of(std::array{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"},
                                            [&](const char* mark) { return content->starts_with(mark); });
  std::string storage;
  const std::string_view text = has_mark ? decode_text(*content, storage) : *content;
  const bool by_lines = text.find('\0') == std::string::npos;
  std::vector<std::string> paths =
      by_lines ? split(replace_all(text, "\r\n", "\n"), '\n') : split(text, '\0');
  std::erase(paths, "");
  std::replace(paths.begin(), paths.end(), std::string("-"), std::string("./-"));
  return paths;
}

double read_timeout(const Arguments& arguments) {
  constexpr double week_seconds = 7 * 24 * 3600;
  return arguments.number("--timeout", 0, week_seconds).value_or(0);
}

// Both the search for inputs and the readers need these.
void apply_import_flags(const Arguments& arguments) {
  ImportSettings settings;
  for (const std::string& text : arguments.texts("--converter")) {
    try {
      settings.converters.push_back(parse_converter(text));
    } catch (const Error& error) {
      reject_value("--converter", error.cause(), text);
    }
  }
  settings.has_timeout = read_timeout(arguments) > 0;
  settings.memory_bytes = arguments.amount("--memory").value_or(0);
  set_import_settings(std::move(settings));
}

}  // namespace

FlagGroup limit_flags() {
  FlagGroup group{"Limits on each input (N may end in K, M, G or T)",
                  {{"--root", "DIR",
                    "refuse any file outside DIR that a scene or model refers to, even by a symbolic link"},
                   {"--models-only", "", "refuse scene files, even one that is named like a model"}}};
  const Limits defaults;
  for (const auto member : every_limit) {
    const Limit& limit = defaults.*member;
    group.flags.push_back({limit.flag, "N", std::string(limit.what) + "; default " + amount_text(limit.max)});
  }
  group.flags.push_back({"--converter", "EXT=COMMAND",
                         "convert files with this extension by running COMMAND, without a shell. It reads "
                         "{in} and writes a model to {out}, to which it may add an extension. The limits "
                         "above do not apply to the command itself. May be repeated"});
  return group;
}

Limits read_limits(const Arguments& arguments) {
  Limits limits;
  for (const auto member : every_limit) {
    Limit& limit = limits.*member;
    limit.max = arguments.amount(limit.flag).value_or(limit.max);
  }
  if (limits.nesting.max > deepest_nesting) {
    reject_value(limits.nesting.flag, "at most " + std::to_string(deepest_nesting),
                 std::to_string(limits.nesting.max));
  }
  return limits;
}

std::string read_root(const Arguments& arguments) {
  return arguments.existing_folder("--root").value_or("");
}

FlagGroup batch_flags() {
  return {"Running",
          {{"--files-from", "FILE", "take more inputs from a list, separated by newlines or by NULs"},
           {"--shard", "K/N", "split the inputs into N parts and process only part K, from 1 to N"},
           {"--threads", "N", "threads to use; default: the cores that this process may use", {}, "-j"},
           {"--simd", "LEVEL",
            "instruction set: " + list_in_words(simd_words()) + ". All give the same bytes", simd_words()},
           {"--timeout", "SECONDS", "give up on an input after this time, and continue with the others"},
           {"--memory", "BYTES",
            "the memory to share among inputs that are processed at once, such as 2G; default: half of what "
            "is available"},
           {"--stats", "FILE", "write a line of JSON for each input, with its status, counts and times"},
           {"--quiet", "", "show no warnings and no progress bar", {}, "-q"}}};
}

BatchOptions read_batch_options(const Arguments& arguments) {
  constexpr int max_threads = 1024;
  apply_import_flags(arguments);
  BatchOptions options;
  const std::optional<int64_t> threads = arguments.integer("--threads", 1, max_threads);
  options.threads = affordable_threads(threads ? static_cast<int>(*threads) : usable_cores());
  options.simd = read_simd(arguments);
  options.shard = read_shard(arguments);
  options.limits = read_limits(arguments);
  options.root = read_root(arguments);
  options.timeout_seconds = read_timeout(arguments);
  options.memory_budget = arguments.amount("--memory").value_or(0);
  options.stats_path = arguments.text("--stats").value_or("");
  options.messages = arguments.has("--quiet") ? Messages::errors : Messages::all;
  options.progress = !arguments.has("--quiet") && can_draw_progress();
  return options;
}

std::vector<Input> read_inputs(const Arguments& arguments, InputSearch search, UnreadFiles* unread) {
  std::vector<std::string> paths = arguments.operands;
  const std::vector<std::string> lists = arguments.texts("--files-from");
  if (paths.empty() && lists.empty()) throw UsageError("no input was given");
  if (std::count(paths.begin(), paths.end(), "-") + std::count(lists.begin(), lists.end(), "-") > 1) {
    throw UsageError("standard input can be read only once");
  }
  for (const std::string& list : lists) {
    const std::vector<std::string> listed = read_path_list(list);
    paths.insert(paths.end(), listed.begin(), listed.end());
  }
  search.root = read_root(arguments);
  search.limits = read_limits(arguments);
  if (const std::optional<std::string> stats = arguments.text("--stats"))
    search.skipped_files.push_back(*stats);
  std::vector<Input> inputs = find_inputs(paths, search, unread);
  // An empty list is how `find` says that there is nothing to do.
  if (inputs.empty() && !paths.empty()) {
    throw Error("no models or scenes were found in " + join(paths, ", ") +
                (unread == nullptr || unread->empty() ? "" : "; " + describe_unread(*unread)));
  }
  return inputs;
}

ExitStatus exit_status(const BatchTotals& totals) {
  if (totals.failed > 0) return ExitStatus::failed;
  return totals.differing > 0 ? ExitStatus::differs : ExitStatus::done;
}

}  // namespace rastr
