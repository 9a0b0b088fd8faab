#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rastr {

// In the order that a report lists them.
enum class Verdict { differs, missing, error, updated, added, close, identical };

inline bool is_failure(Verdict verdict) {
  return verdict <= Verdict::error;
}

// "close" and "identical" are both "passed".
std::string_view verdict_word(Verdict verdict);

// What became of one picture of a scene, or of a scene that gave none. The texts are not escaped.
struct CheckResult {
  Verdict verdict = Verdict::error;
  std::string scene{};    // its path
  std::string name{};     // the golden image's path in its folder, less ".png"
  std::string golden{};   // the golden image's whole path
  std::string summary{};  // what differs, or the error
  std::string accept{};   // the command that accepts a failure
  std::string metrics{};  // comparison_json(), if there were two images to compare
  bool has_heat_map = false;
  double milliseconds = 0;
};

// A whole run.
struct CheckRun {
  std::vector<CheckResult> results;
  std::vector<std::string> orphans{};  // golden images that have no scene
  bool pruned = false;                 // whether those were removed
  size_t models_left_out = 0;          // the folders' models that have no golden image
};

// One line, not yet escaped.
std::string describe_result(const CheckResult& result);

std::string describe_left_out(size_t models);

// A line for each result that did not simply pass and for each orphan, then the totals. Errors are counted
// but not listed, since they go to standard error as they happen.
std::string describe_run(const CheckRun& run);

// Results as plain strings, which can cross from a child process.
void pack_result(const CheckResult& result, std::vector<std::string>& packed);
std::vector<CheckResult> unpack_results(const std::vector<std::string>& packed);

// JUnit XML with a test case for each result. With a `report_folder`, failures attach their pictures.
std::string junit_xml(const CheckRun& run, const std::string& report_folder);

}  // namespace rastr
