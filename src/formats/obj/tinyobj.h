#pragma once

// Doubles, so that a model far from its origin keeps its shape.
#define TINYOBJLOADER_USE_DOUBLE
#include <tiny_obj_loader.h>

#include <array>
#include <charconv>
#include <cmath>
#include <string>

namespace rastr {

// Appends a space and the number, spelt so that tinyobjloader reads it. It would take "nan" as 0.
template <class Number>
void append_word(std::string& text, Number number) {
  std::array<char, 32> digits{};
  text += ' ';
  if (std::isfinite(number)) {
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  } else {
    text += "1e999";
  }
}

}  // namespace rastr
