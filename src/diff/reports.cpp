#include "diff/reports.h"

#include <algorithm>

#include "diff/difference.h"
#include "golden/report/layout.h"
#include "image/encode.h"
#include "platform/escape.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

// What the page's viewer needs to lay two pictures over each other.
std::string size_metrics(const DiffView& view) {
  if (view.before.empty() || view.after.empty()) return "";
  return R"({"size_a": [)" + std::to_string(view.before.width) + ", " + std::to_string(view.before.height) +
         "]}";
}

}  // namespace

std::string escape_markdown(std::string_view text) {
  const std::string line = escape_terminal(text);
  std::string escaped;
  for (size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    const bool within_word = i > 0 && is_alphanumeric(line[i - 1]) && is_alphanumeric(line[i + 1]);
    const bool ends_link_prefix = (c == ':' && is_alphanumeric(line[i + 1])) ||
                                  line.compare(i, 2, ":/") == 0 ||
                                  (c == '.' && i >= 3 && to_lower(line.substr(i - 3, 3)) == "www");
    // GitHub finds links, mentions and references in the finished text, so a word joiner has to part them.
    if (ends_link_prefix) escaped += "&#8288;";
    if (c == '<' || c == '>' || c == '&') {
      escaped += escape_markup(std::string_view(&c, 1));
      continue;
    }
    if (std::string_view("\\`*[]#|~!${}").find(c) != std::string_view::npos || (c == '_' && !within_word))
      escaped += '\\';
    escaped += c;
    if (c == '@' || (c == '#' && line[i + 1] >= '0' && line[i + 1] <= '9')) escaped += "&#8288;";
  }
  return escaped;
}

DiffReports::DiffReports(ReportPaths paths, std::string title, const ProtectedFiles& inputs)
    : paths_(std::move(paths)), title_(std::move(title)), inputs_(inputs) {}

ViewCount DiffReports::views_needed() const {
  if (!paths_.page_folder.empty()) return ViewCount::all;
  return paths_.markdown.empty() || is_stream(paths_.markdown) ? ViewCount::none : ViewCount::best;
}

void DiffReports::write(const std::string& path, std::string_view bytes) const {
  inputs_.check(path);
  write_file_and_folders(path, bytes);
}

void DiffReports::add(const Difference& difference) {
  outcomes_.push_back(difference.outcome);
  if (!paths_.page_folder.empty()) add_card(difference);
  if (!paths_.markdown.empty()) add_section(difference);
}

// Pictures are numbered, since a file's own name could lead anywhere.
void DiffReports::add_card(const Difference& difference) {
  ReportCard card{.verdict = std::string(outcome_word(difference.outcome)),
                  .name = difference.name,
                  .summary = difference.summary,
                  .details = difference.details};
  for (const DiffView& view : difference.views) {
    const std::string name = std::to_string(outcomes_.size()) + "-" + std::to_string(card.views.size() + 1);
    ReportView& shown = card.views.emplace_back(ReportView{view.label});
    const auto add_pane = [&](std::string_view role, const char* caption, const Image& image) {
      if (image.empty()) return;
      const std::string path = "pictures/" + name + "-" + to_lower(caption) + ".png";
      write(join_path(paths_.page_folder, path), encode_image(image));
      shown.panes.push_back({role, caption, path});
    };
    add_pane(expected_folder, "Before", view.before);
    add_pane(actual_folder, "After", view.after);
    add_pane(diff_folder, "Change", view.change);
  }
  if (!difference.views.empty()) {
    const DiffView& best = difference.views[0];
    card.metrics = difference.is_image && !best.before.empty() && !best.after.empty() ? difference.json
                                                                                      : size_metrics(best);
    has_heat_maps_ |= difference.is_image && !best.change.empty();
    if (!difference.is_image) card.legend = best.legend;
  }
  cards_.push_back(std::move(card));
}

void DiffReports::add_section(const Difference& difference) {
  sections_ += "\n### " + std::string(outcome_word(difference.outcome)) + ": " +
               escape_markdown(difference.name) + "\n\n";
  // After the bullet and a label, no text can begin a block of another kind.
  sections_ += "- result: " + escape_markdown(difference.summary) + "\n";
  for (const std::string& line : difference.details) sections_ += "- " + escape_markdown(line) + "\n";
  if (difference.views.empty() || is_stream(paths_.markdown) ||
      difference.outcome == Difference::Outcome::same)
    return;
  const std::string picture = without_extension(file_name_of(paths_.markdown)) + "-pictures/" +
                              std::to_string(outcomes_.size()) + ".png";
  write(join_path(folder_of(paths_.markdown), picture), encode_image(draw_sheet(difference.views[0])));
  std::string url = paths_.picture_url;
  for (const char* unsafe : {" ", "(", ")"}) url = replace_all(url, unsafe, escape_url_path(unsafe));
  sections_ += "\n![Before, after and the change](" + join_path(url, escape_url_path(picture)) + ")\n";
}

std::string DiffReports::totals() const {
  using enum Difference::Outcome;
  std::vector<std::string> counts;
  for (const Difference::Outcome outcome : {changed, added, removed, broken, same}) {
    const auto count = std::ranges::count(outcomes_, outcome);
    if (count > 0)
      counts.push_back(std::to_string(count) + (outcome == same ? " the " : " ") +
                       std::string(outcome_word(outcome)));
  }
  return counts.empty() ? "no model or scene changed" : join(counts, ", ");
}

void DiffReports::finish() const {
  if (!paths_.markdown.empty())
    write(paths_.markdown, "## " + escape_markdown(title_) + "\n\n" + totals() + "\n" + sections_);
  if (paths_.page_folder.empty()) return;
  std::vector<ReportCard> cards = cards_;
  std::stable_partition(cards.begin(), cards.end(),
                        [](const ReportCard& card) { return card.verdict != "same"; });
  const bool all_same = std::ranges::count(outcomes_, Difference::Outcome::same) == std::ssize(outcomes_);
  write(join_path(paths_.page_folder, report_page_name),
        diff_page(cards, title_ + ": " + totals(), all_same, has_heat_maps_));
}

}  // namespace rastr
