#include "catalog/catalog.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {
namespace {

constexpr std::string_view page_template =
#include "catalog/index_page.html.inc"
    ;

std::string figure_html(const CatalogItem& item, const std::string& folder) {
  const auto url = [&](const std::string& path) {
    return '"' + escape_url_path(relative_path(path, folder)) + '"';
  };
  const std::string name = escape_markup(item.name);
  std::string picture = "<p class=\"error\">" + escape_markup(item.error) + "</p>";
  std::string note = "failed";
  if (!item.picture.empty()) {
    picture = "<a href=" + url(item.picture) + "><img loading=\"lazy\" src=" + url(item.picture) + " alt=\"" +
              name + "\"></a>";
    note = counted(item.triangles, "triangle");
  }
  return "<figure>" + picture + "<figcaption><a download href=" + url(item.source) + ">" + name +
         "</a><small>" + note + "</small></figcaption></figure>\n";
}

}  // namespace

std::string index_page(const std::vector<CatalogItem>& items, const std::string& folder) {
  std::string figures;
  size_t failed = 0;
  for (const CatalogItem& item : items) {
    figures += figure_html(item, folder);
    failed += item.picture.empty();
  }
  const std::string summary =
      counted(items.size(), "file") + (failed > 0 ? ", " + std::to_string(failed) + " failed" : "");
  return replace_all(replace_all(page_template, "<!--summary-->", summary), "<!--items-->", figures);
}

}  // namespace rastr
