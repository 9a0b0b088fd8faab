#include "golden/result.h"

#include <algorithm>
#include <array>

#include "platform/escape.h"

namespace rastr {
namespace {

constexpr std::array packed_texts{&CheckResult::scene,   &CheckResult::name,   &CheckResult::golden,
                                  &CheckResult::summary, &CheckResult::accept, &CheckResult::figures};

std::string describe_totals(const CheckRun& run) {
  std::string text;
  const auto add = [&](std::string_view word, std::initializer_list<Verdict> verdicts) {
    size_t count = 0;
    for (const Verdict verdict : verdicts)
      count += std::ranges::count(run.results, verdict, &CheckResult::verdict);
    if (count > 0) text += (text.empty() ? "" : ", ") + std::to_string(count) + " " + std::string(word);
  };
  add("passed", {Verdict::identical, Verdict::close});
  add("added", {Verdict::added});
  add("updated", {Verdict::updated});
  add("changed", {Verdict::differs});
  add("missing", {Verdict::missing});
  add("broken", {Verdict::error});
  return text.empty() ? "no scene falls in this shard" : text;
}

}  // namespace

std::string_view verdict_word(Verdict verdict) {
  static constexpr std::array<std::string_view, 7> words{"changed", "missing", "broken", "updated",
                                                         "added",   "passed",  "passed"};
  return words[static_cast<size_t>(verdict)];
}

std::string describe_result(const CheckResult& result) {
  if (result.verdict == Verdict::error) return result.summary;
  const std::string word(verdict_word(result.verdict));
  if (!is_failure(result.verdict)) {
    return word + " " + result.golden + (result.summary.empty() ? "" : ": " + result.summary);
  }
  return word + " " + result.golden + ": " + result.summary + "; to accept: " + result.accept;
}

std::string describe_run(const CheckRun& run) {
  std::string text;
  for (const CheckResult& result : run.results) {
    if (result.verdict == Verdict::error || result.verdict >= Verdict::close) continue;
    text += escape_terminal(describe_result(result)) + "\n";
  }
  for (const std::string& orphan : run.orphans) {
    text += (run.pruned ? "removed " : "unused ") + escape_terminal(orphan) + ": it has no scene" +
            (run.pruned ? "\n" : "; --prune removes it\n");
  }
  return text + describe_totals(run) + "\n";
}

void pack_result(const CheckResult& result, std::vector<std::string>& packed) {
  packed.push_back({static_cast<char>(result.verdict), static_cast<char>(result.has_heat_map)});
  for (const auto text : packed_texts) packed.push_back(result.*text);
}

std::vector<CheckResult> unpack_results(const std::vector<std::string>& packed) {
  std::vector<CheckResult> results;
  for (auto at = packed.begin(); at != packed.end();) {
    const std::string& flags = *at++;
    CheckResult result{.verdict = static_cast<Verdict>(flags[0]), .has_heat_map = flags[1] != 0};
    for (const auto text : packed_texts) result.*text = *at++;
    results.push_back(std::move(result));
  }
  return results;
}

}  // namespace rastr
