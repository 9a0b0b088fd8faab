#include <array>
#include <cstdint>
#include <cstring>
#include <limits>

#include "formats/gltf/meshopt.h"

namespace rastr::gltf {
namespace {

// Reads as zeros past the end, and remembers that it did.
class IndexData {
 public:
  explicit IndexData(std::string_view bytes) : bytes_(bytes) {}

  bool ended_exactly() const { return at_ == bytes_.size(); }

  uint8_t byte() { return at_++ < bytes_.size() ? static_cast<uint8_t>(bytes_[at_ - 1]) : 0; }

  // Unsigned LEB128.
  uint32_t varint() {
    uint32_t value = 0;
    for (int shift = 0; shift < 32; shift += 7) {
      const uint32_t part = byte();
      value |= (part & 127) << shift;
      if (part < 128) break;
    }
    return value;
  }

 private:
  std::string_view bytes_;
  size_t at_ = 0;
};

uint32_t delta_from_zigzag(uint32_t code) {
  return code >> 1 ^ (0 - (code & 1));
}

void store_index(uint32_t index, size_t stride, char* out) {
  if (stride == 4) {
    std::memcpy(out, &index, 4);
  } else {
    const auto narrow = static_cast<uint16_t>(index);
    std::memcpy(out, &narrow, 2);
  }
}

// The last 16 values, the newest first.
template <class T>
class RecentValues {
 public:
  explicit RecentValues(const T& unset) { values_.fill(unset); }

  T operator[](unsigned age) const { return values_[(count_ - 1 - age) % values_.size()]; }
  void push(const T& value) { values_[count_++ % values_.size()] = value; }

 private:
  std::array<T, 16> values_{};
  unsigned count_ = 0;
};

// Each triangle has a code of one byte, which mostly names a recent edge and a new or recent vertex.
class TriangleDecoder {
 public:
  using Corners = std::array<uint32_t, 3>;

  TriangleDecoder(std::string_view data, std::string_view table, bool has_steps)
      : data_(data), table_(table), has_steps_(has_steps) {}

  bool ended_exactly() const { return data_.ended_exactly(); }

  Corners decode(uint8_t code) {
    const Corners corners = code < 0xf0 ? on_recent_edge(code >> 4, code & 15) : with_new_edges(code & 15);
    edges_.push({corners[2], corners[1]});
    edges_.push({corners[0], corners[2]});
    return corners;
  }

 private:
  static constexpr unsigned spelled_out = 15;
  // A stream that reads a value before there is one gets an index that is out of range.
  static constexpr uint32_t no_index = std::numeric_limits<uint32_t>::max();

  uint32_t read_index() { return last_ += delta_from_zigzag(data_.varint()); }

  Corners on_recent_edge(unsigned age, unsigned third) {
    const auto [a, b] = edges_[age];
    if (third > 0 && third < (has_steps_ ? 13 : spelled_out)) return {a, b, vertices_[third]};
    uint32_t c = 0;
    if (third == 0) {
      c = next_++;
    } else if (third == spelled_out) {
      c = read_index();
    } else {
      c = third == 13 ? --last_ : ++last_;
    }
    vertices_.push(c);
    return {a, b, c};
  }

  Corners with_new_edges(unsigned entry) {
    const bool is_in_table = entry < 14;
    const uint8_t pair = is_in_table ? static_cast<uint8_t>(table_[entry]) : data_.byte();
    if (!is_in_table && pair == 0) next_ = 0;
    const std::array<unsigned, 3> sources{entry == spelled_out ? spelled_out : 0, pair / 16U, pair % 16U};
    Corners corners{};
    for (size_t k = 0; k < 3; ++k) {
      if (sources[k] == 0) {
        corners[k] = next_++;
      } else {
        corners[k] = sources[k] == spelled_out ? read_index() : vertices_[sources[k] - 1];
      }
    }
    for (size_t k = 0; k < 3; ++k) {
      if (sources[k] == 0 || sources[k] == spelled_out) vertices_.push(corners[k]);
    }
    edges_.push({corners[1], corners[0]});
    return corners;
  }

  IndexData data_;
  std::string_view table_;
  bool has_steps_;     // version 0, which older encoders wrote, has no codes for `last_` plus or minus 1
  uint32_t next_ = 0;  // the first index that is not yet used
  uint32_t last_ = 0;  // the last one that was spelled out
  RecentValues<std::array<uint32_t, 2>> edges_{{no_index, no_index}};
  RecentValues<uint32_t> vertices_{no_index};
};

}  // namespace

bool decode_triangles(std::string_view stream, size_t stride, std::span<char> out) {
  constexpr size_t table_size = 16;
  const size_t count = out.size() / (3 * stride);
  if (stream.size() < 1 + count + table_size || (stream[0] != '\xe0' && stream[0] != '\xe1')) return false;
  TriangleDecoder decoder(stream.substr(1 + count, stream.size() - 1 - count - table_size),
                          stream.substr(stream.size() - table_size), stream[0] == '\xe1');
  for (size_t i = 0; i < count; ++i) {
    const TriangleDecoder::Corners corners = decoder.decode(static_cast<uint8_t>(stream[1 + i]));
    for (size_t k = 0; k < 3; ++k) store_index(corners[k], stride, &out[(3 * i + k) * stride]);
  }
  return decoder.ended_exactly();
}

bool decode_index_sequence(std::string_view stream, size_t stride, std::span<char> out) {
  constexpr size_t tail = 4;
  if (stream.size() < 1 + tail || (stream[0] != '\xd0' && stream[0] != '\xd1')) return false;
  IndexData data(stream.substr(1, stream.size() - 1 - tail));
  std::array<uint32_t, 2> baselines{};
  for (size_t at = 0; at < out.size(); at += stride) {
    const uint32_t code = data.varint();
    store_index(baselines[code & 1] += delta_from_zigzag(code >> 1), stride, &out[at]);
  }
  return data.ended_exactly();
}

}  // namespace rastr::gltf
