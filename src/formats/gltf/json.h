#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "platform/error.h"

namespace rastr::gltf {

struct JsonTree;

// A value in a glTF file's JSON, or the absence of one. A member that is null counts as absent, and of a
// repeated key the last counts. Each getter gives `otherwise` for an absent value, and throws an Error with
// the value's JSON pointer for one of the wrong type. So an optional key at any depth is one expression:
//   material.extension("KHR_materials_ior")["ior"].number(1.5)
// A Value lives no longer than its Document. Threads may share both.
class Value {
 public:
  Value() = default;

  explicit operator bool() const { return tree_ != nullptr; }
  bool is_array() const;
  bool is_flag() const;
  bool is_text() const;

  // Of an object.
  Value operator[](std::string_view key) const;
  Value required(std::string_view key) const;
  Value extension(std::string_view name) const;
  std::vector<Value> members() const;
  // Its "name", or nothing if that is no string: a name is not worth refusing a file for.
  std::string name() const;

  // Of an array. An item beyond the end is absent.
  size_t size() const;
  Value item(size_t position) const;
  std::vector<Value> items() const;
  std::vector<double> numbers() const;

  double number(double otherwise) const;
  float clamped(double otherwise, double min, double max) const;
  int index(int otherwise = -1) const;       // a whole number from 0 to 2^31 - 1
  size_t count(size_t otherwise = 0) const;  // a whole number from 0 to 2^32 - 1
  bool flag(bool otherwise) const;
  std::string_view text(std::string_view otherwise = "") const;

  // An array of as many numbers as a vector or matrix of doubles holds.
  template <class Vector>
  Vector vector(Vector otherwise) const {
    static_assert(sizeof(typename Vector::value_type) == sizeof(double));
    read_numbers({reinterpret_cast<double*>(&otherwise), sizeof(Vector) / sizeof(double)});
    return otherwise;
  }

  // The item of a top-level list, such as "accessors", whose index this is. Absent if this is.
  Value referent(std::string_view list) const;

  // Where a value that is present lies.
  std::string_view key() const;
  int position() const;  // in its array
  Place place() const;

  [[noreturn]] void refuse(const std::string& cause) const;

  // Runs `work`, and gives its errors this value's place unless they have a closer one.
  template <class Work>
  auto locating_errors(const Work& work) const {
    try {
      return work();
    } catch (const Error& error) {
      if (!error.place().key.empty() || !error.place().file.empty()) throw;
      throw error.at(place());
    }
  }

 private:
  friend class Document;
  Value(const JsonTree* tree, uint32_t entry) : tree_(tree), entry_(entry) {}

  void read_numbers(std::span<double> out) const;
  uint32_t whole_number(uint32_t max) const;

  const JsonTree* tree_ = nullptr;
  uint32_t entry_ = 0;
};

// The parsed JSON of a file. Throws an Error with a line and column if it is not valid.
class Document {
 public:
  explicit Document(std::string_view json);
  ~Document();

  Value root() const;

 private:
  std::unique_ptr<JsonTree> tree_;
};

}  // namespace rastr::gltf
