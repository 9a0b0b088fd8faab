#include "golden/result.h"

#include <algorithm>
#include <array>

#include "golden/report/layout.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

constexpr std::array packed_texts{&CheckResult::scene,   &CheckResult::name,   &CheckResult::golden,
                                  &CheckResult::summary, &CheckResult::accept, &CheckResult::metrics};

std::string describe_totals(const CheckRun& run) {
  std::string text;
  for (const std::string word : {"passed", "added", "updated", "changed", "missing", "broken"}) {
    const auto count = std::ranges::count(
        run.results, word, [](const CheckResult& result) { return verdict_word(result.verdict); });
    if (count > 0) text += (text.empty() ? "" : ", ") + std::to_string(count) + " " + word;
  }
  if (text.empty()) text = "no scene falls in this shard";
  return run.models_left_out == 0 ? text : text + "; " + describe_left_out(run.models_left_out);
}

std::string xml_attribute(const std::string& name, std::string_view value) {
  return " " + name + "=\"" + escape_markup(value) + "\"";
}

std::string time_attribute(double milliseconds) {
  return xml_attribute("time", fixed_text(milliseconds / 1000, 3));
}

std::string test_case(const CheckResult& result, const std::string& report_folder) {
  const std::string start = "    <testcase" + xml_attribute("classname", "golden") +
                            xml_attribute("name", result.name) + xml_attribute("file", result.scene) +
                            time_attribute(result.milliseconds);
  if (!is_failure(result.verdict)) return start + "/>\n";

  const std::string element = result.verdict == Verdict::error ? "error" : "failure";
  std::string text = start + ">\n      <" + element + xml_attribute("type", verdict_word(result.verdict)) +
                     xml_attribute("message", result.summary) + ">" + escape_markup(describe_result(result)) +
                     "</" + element + ">\n";
  if (!report_folder.empty() && result.verdict != Verdict::error) {
    // GitLab and Jenkins show a picture that is named like this.
    const std::string picture =
        report_image_path(result.has_heat_map ? diff_folder : actual_folder, result.name);
    text += "      <system-out>[[ATTACHMENT|" + escape_markup(join_path(report_folder, picture)) +
            "]]</system-out>\n";
  }
  return text + "    </testcase>\n";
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

std::string describe_left_out(size_t models) {
  return counted(models, "model") + " left out, with no golden image yet (--models checks " +
         (models == 1 ? "it)" : "them)");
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

std::string junit_xml(const CheckRun& run, const std::string& report_folder) {
  std::string cases;
  size_t failures = 0;
  size_t errors = 0;
  double milliseconds = 0;
  for (const CheckResult& result : run.results) {
    cases += test_case(result, report_folder);
    if (is_failure(result.verdict)) ++(result.verdict == Verdict::error ? errors : failures);
    milliseconds += result.milliseconds;
  }
  const std::string totals = xml_attribute("name", "rastr check") +
                             xml_attribute("tests", std::to_string(run.results.size())) +
                             xml_attribute("failures", std::to_string(failures)) +
                             xml_attribute("errors", std::to_string(errors)) + time_attribute(milliseconds);
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites" + totals + ">\n  <testsuite" + totals +
         " skipped=\"0\">\n" + cases + "  </testsuite>\n</testsuites>\n";
}

}  // namespace rastr
