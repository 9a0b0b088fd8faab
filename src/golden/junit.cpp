#include "golden/junit.h"

#include "golden/report/layout.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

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
