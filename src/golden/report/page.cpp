#include "golden/report/page.h"

#include <algorithm>
#include <map>

#include "golden/report/layout.h"
#include "platform/escape.h"
#include "platform/number_text.h"

namespace rastr {
namespace {

constexpr std::string_view page_html =
#include "golden/report/page.html.inc"
    ;
constexpr std::string_view card_html =
#include "golden/report/card.html.inc"
    ;
constexpr std::string_view style_css =
#include "golden/report/style.css.inc"
    ;
constexpr std::string_view viewer_js =
#include "golden/report/viewer.js.inc"
    ;

// Replaces each {{name}} in one pass, so that none is looked for in what was put in.
std::string fill(std::string_view form, const std::map<std::string_view, std::string>& markup) {
  std::string text;
  for (size_t open = form.find("{{"); open != std::string_view::npos; open = form.find("{{")) {
    const size_t close = form.find("}}", open);
    text.append(form.substr(0, open)).append(markup.at(form.substr(open + 2, close - open - 2)));
    form.remove_prefix(close + 2);
  }
  return text.append(form);
}

std::string image_url(std::string_view folder, const CheckResult& result) {
  return escape_url_path(report_image_path(folder, result.name));
}

std::string pane(std::string_view folder, const std::string& caption, const CheckResult& result) {
  return fill(R"(<figure class="{{role}}"><figcaption><a href="{{url}}">{{caption}}</a></figcaption>)"
              R"(<div class="view"><img src="{{url}}" alt="{{caption}}" loading="lazy"></div></figure>)",
              {{"role", std::string(folder)}, {"url", image_url(folder, result)}, {"caption", caption}});
}

std::string card(const CheckResult& result) {
  std::string panes;
  if (!result.metrics.empty()) panes += pane(expected_folder, "Expected", result);
  if (result.verdict != Verdict::error) panes += pane(actual_folder, "Actual", result);
  if (result.has_heat_map) panes += pane(diff_folder, "Difference", result);
  return fill(card_html, {{"verdict", std::string(verdict_word(result.verdict))},
                          {"name", escape_markup(result.name)},
                          {"scene", escape_markup(result.scene)},
                          {"summary", escape_markup(result.summary)},
                          {"accept", escape_markup(result.accept)},
                          {"metrics", escape_markup(result.metrics)},
                          {"panes", panes}});
}

std::string tile(const CheckResult& result) {
  return fill(R"(<a class="result tile" data-verdict="passed" href="{{url}}">)"
              R"(<img src="{{url}}" alt="" loading="lazy"><span class="text">{{name}}</span></a>)"
              "\n",
              {{"url", image_url(actual_folder, result)}, {"name", escape_markup(result.name)}});
}

std::string orphan_item(const std::string& path, bool pruned) {
  return fill(R"(<li class="result" data-verdict="{{verdict}}"><span class="badge">{{verdict}}</span> )"
              R"(<code class="text">{{path}}</code></li>)"
              "\n",
              {{"verdict", pruned ? "removed" : "unused"}, {"path", escape_markup(path)}});
}

std::string headline(size_t failures, size_t total) {
  const std::string pictures = counted(total, "picture");
  return failures == 0 ? pictures + ", no failures"
                       : std::to_string(failures) + " of " + pictures + " failed";
}

}  // namespace

std::string report_page(const CheckRun& run) {
  std::vector<CheckResult> results = run.results;
  std::ranges::stable_sort(results, {}, &CheckResult::verdict);
  std::string cards;
  std::string tiles;
  size_t failures = 0;
  for (const CheckResult& result : results) {
    if (result.verdict == Verdict::identical) {
      tiles += tile(result);
    } else {
      cards += card(result);
    }
    if (is_failure(result.verdict)) ++failures;
  }
  std::string orphans;
  for (const std::string& path : run.orphans) orphans += orphan_item(path, run.pruned);
  return fill(page_html, {{"headline", headline(failures, results.size())},
                          {"verdict", failures == 0 ? "passed" : "changed"},
                          {"style", std::string(style_css)},
                          {"script", std::string(viewer_js)},
                          {"cards", cards},
                          {"tiles", tiles},
                          {"orphans", orphans}});
}

}  // namespace rastr
