#pragma once

#include <string>
#include <string_view>

namespace rastr {

// Paths as text: none of these looks at a file. The examples are of "a/b/part.v2.stl".

std::string folder_of(std::string_view path);          // "a/b"; empty when there is no slash
std::string file_name_of(std::string_view path);       // "part.v2.stl"
std::string without_extension(std::string_view path);  // "a/b/part.v2"
std::string extension_of(std::string_view path);       // ".stl"
bool has_extension(std::string_view path, std::string_view lower_case_extension);

// Either may be empty.
std::string join_path(std::string_view folder, std::string_view name);

// From the root, with no "." and no doubled slash. ".." stays, since it may follow a symbolic link.
std::string absolute_path(std::string_view path);

// The same with ".." resolved as text.
std::string normal_path(std::string_view path);

// `path` relative to `folder`, resolved as text, as a browser resolves a link.
std::string relative_path(std::string_view path, std::string_view folder);

}  // namespace rastr
