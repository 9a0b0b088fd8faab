#pragma once

#include <string>
#include <string_view>

namespace rastr {

bool is_utf8(std::string_view text);

// Names are untrusted, and need not be valid UTF-8. Each function escapes arbitrary bytes for one kind of
// output.

// One line with no control characters: those, and bytes that are not UTF-8, become \xNN.
std::string escape_terminal(std::string_view text);

// For HTML and XML, in text or a quoted attribute. What XML forbids becomes \xNN.
std::string escape_markup(std::string_view text);

// A relative path as a URL, which needs no further escaping in HTML.
std::string escape_url_path(std::string_view path);

// A JSON string with its quotes, safe inside <script> too. Bytes that are not UTF-8 become U+FFFD.
std::string quote_json(std::string_view text);

// One word for a shell, quoted only when it has to be, and safe to print on a terminal.
std::string quote_shell(std::string_view text);

}  // namespace rastr
