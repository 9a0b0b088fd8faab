#include "golden/report/page.h"

#include <algorithm>
#include <map>

#include "golden/report/layout.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/strings.h"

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

std::string pane_markup(const ReportPane& pane) {
  return fill(R"(<figure class="{{role}}"><figcaption><a href="{{url}}">{{caption}}</a></figcaption>)"
              R"(<div class="view"><img src="{{url}}" alt="{{caption}}" loading="lazy"></div></figure>)",
              {{"role", std::string(pane.role)},
               {"url", escape_url_path(pane.path)},
               {"caption", escape_markup(pane.caption)}});
}

// Without scripts it is a link to the view's last pane.
std::string view_markup(const ReportView& view) {
  std::vector<std::string> urls;
  for (const ReportPane& pane : view.panes) urls.push_back(escape_url_path(pane.path));
  return fill(
      R"(<a href="{{url}}" data-panes="{{panes}}"><img src="{{url}}" alt="" loading="lazy">{{label}}</a>)",
      {{"url", urls.back()}, {"panes", join(urls, " ")}, {"label", escape_markup(view.label)}});
}

std::string css_color(Rgba8 color) {
  return "rgb(" + std::to_string(color.r) + " " + std::to_string(color.g) + " " + std::to_string(color.b) +
         ")";
}

std::string swatch_markup(const LegendEntry& swatch) {
  return fill(R"(<span><i class="{{kind}}" style="color: {{color}}"></i>{{text}}</span>)",
              {{"kind", swatch.is_ring ? "ring" : "swatch"},
               {"color", css_color(swatch.color)},
               {"text", escape_markup(swatch.text)}});
}

template <class Item, class Markup>
std::string each_as(const std::vector<Item>& items, const Markup& markup) {
  std::string text;
  for (const Item& item : items) text += markup(item);
  return text;
}

std::string card_markup(const ReportCard& card) {
  const auto list_item = [](const std::string& line) { return "<li>" + escape_markup(line) + "</li>"; };
  return fill(card_html, {{"verdict", card.verdict},
                          {"name", escape_markup(card.name)},
                          {"note", escape_markup(card.note)},
                          {"summary", escape_markup(card.summary)},
                          {"details", each_as(card.details, list_item)},
                          {"accept", escape_markup(card.accept)},
                          {"metrics", escape_markup(card.metrics)},
                          {"panes", card.views.empty() ? "" : each_as(card.views[0].panes, pane_markup)},
                          {"views", card.views.size() < 2 ? "" : each_as(card.views, view_markup)},
                          {"legend", each_as(card.legend, swatch_markup)}});
}

ReportCard card_of(const CheckResult& result) {
  ReportView view;
  const auto add_pane = [&](std::string_view folder, const char* caption) {
    view.panes.push_back({folder, caption, report_image_path(folder, result.name)});
  };
  if (!result.metrics.empty()) add_pane(expected_folder, "Expected");
  if (result.verdict != Verdict::error) add_pane(actual_folder, "Actual");
  if (result.has_heat_map) add_pane(diff_folder, "Difference");
  return {.verdict = std::string(verdict_word(result.verdict)),
          .name = result.name,
          .note = result.scene,
          .summary = result.summary,
          .accept = result.accept,
          .metrics = result.metrics,
          .views = {view}};
}

std::string page_markup(std::map<std::string_view, std::string> markup) {
  markup.insert({{"style", std::string(style_css)},
                 {"script", std::string(viewer_js)},
                 {"tiles", ""},
                 {"orphans", ""}});
  return fill(page_html, markup);
}

std::string tile(const CheckResult& result) {
  return fill(R"(<a class="result tile" data-verdict="passed" href="{{url}}">)"
              R"(<img src="{{url}}" alt="" loading="lazy"><span class="text">{{name}}</span></a>)"
              "\n",
              {{"url", escape_url_path(report_image_path(actual_folder, result.name))},
               {"name", escape_markup(result.name)}});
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
      cards += card_markup(card_of(result));
    }
    if (is_failure(result.verdict)) ++failures;
  }
  std::string orphans;
  for (const std::string& path : run.orphans) orphans += orphan_item(path, run.pruned);
  return page_markup({{"command", "check"},
                      {"headline", headline(failures, results.size())},
                      {"verdict", failures == 0 ? "passed" : "changed"},
                      {"last_mode", "Heat map"},
                      {"heat_legend", ""},
                      {"cards", cards},
                      {"tiles", tiles},
                      {"orphans", orphans}});
}

std::string diff_page(const std::vector<ReportCard>& cards, const std::string& headline, bool all_same,
                      bool has_heat_maps) {
  return page_markup({{"command", "diff"},
                      {"headline", escape_markup(headline)},
                      {"verdict", all_same ? "passed" : "changed"},
                      {"last_mode", "Change"},
                      {"heat_legend", has_heat_maps ? "" : " hidden"},
                      {"cards", each_as(cards, card_markup)}});
}

}  // namespace rastr
