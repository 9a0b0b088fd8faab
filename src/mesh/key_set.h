#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include "mesh/faces.h"
#include "platform/buffer.h"
#include "platform/parallel.h"

// Hash tables for keys of a few words with no padding, such as positions. Keys are equal when their bits are.

namespace rastr {

template <class Key>
bool same_bits(const Key& a, const Key& b) {
  return std::memcmp(&a, &b, sizeof(Key)) == 0;  // NOLINT(bugprone-suspicious-memory-comparison)
}

// The high bits are the best mixed.
template <class Key>
[[gnu::always_inline]] inline uint64_t hash_bits(const Key& key) {
  constexpr std::array<uint64_t, 5> odd{0x9e3779b97f4a7c15U, 0xc2b2ae3d27d4eb4fU, 0xd6e8feb86659fd93U,
                                        0xff51afd7ed558ccdU, 0xc4ceb9fe1a85ec53U};
  const auto words = std::bit_cast<std::array<uint32_t, sizeof(Key) / 4>>(key);
  uint64_t sum = 0;
#pragma GCC unroll 5
  for (size_t i = 0; i < words.size(); ++i) sum += words[i] * odd[i];
  return (sum ^ sum >> 32) * odd[0];
}

// Where a table's slots lay at some time. Any thread may use it, also while the table changes or moves.
struct SlotHint {
  const uint32_t* slots = nullptr;
  int shift = 0;

  template <class Key>
  [[gnu::always_inline]] void prefetch(const Key& key) const {
    if (slots != nullptr) __builtin_prefetch(slots + (hash_bits(key) >> shift));
  }
};

// Finds keys that are stored elsewhere, by their indices.
class IndexTable {
 public:
  void reset(size_t max_keys) {
    slots_.clear();
    // While it fits the cache, a table is quickest when sparse: each collision is a mispredicted branch.
    constexpr size_t max_spare = size_t{1} << 16;
    const size_t spare = std::max(max_keys / 2, std::min(2 * max_keys, max_spare));
    slots_.resize(std::bit_ceil(std::max<size_t>(max_keys + spare, 16)));
    parallel_ranges(slots_.size(), huge_page / sizeof(uint32_t), [&](size_t begin, size_t end) {
      std::fill(slots_.data() + begin, slots_.data() + end, no_index);
    });
    shift_ = 64 - std::countr_zero(slots_.size());
  }

  SlotHint hint() const { return {slots_.data(), shift_}; }

  // The slot that holds the index of `key`, or else no_index for the caller to replace.
  template <class Key, class KeyAt>
  const uint32_t& slot(const Key& key, const KeyAt& key_at) const {
    size_t at = home(key);
    while (slots_[at] != no_index && !same_bits(key_at(slots_[at]), key)) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }
  template <class Key, class KeyAt>
  uint32_t& slot(const Key& key, const KeyAt& key_at) {
    return const_cast<uint32_t&>(std::as_const(*this).slot(key, key_at));
  }

  // Gives each of `batch` its index in `keys`, appending those that are new. Returns the new count of keys.
  // Whether a key is new cannot be predicted, so both cases take the same path.
  template <class Key>
  uint32_t number_all(std::span<const Key> batch, Key* keys, uint32_t count, uint32_t* numbers) {
    uint32_t* const slots = slots_.data();
    const size_t mask = slots_.size() - 1;
    constexpr size_t block = 256;
    std::array<size_t, block> homes;
    // An empty slot has every bit set. A compiler would turn min() into a branch.
    const auto candidate = [&](size_t at) { return slots[at] & (count | ((slots[at] >> 31) - 1)); };
    for (size_t first = 0; first < batch.size(); first += block) {
      const size_t size = std::min(block, batch.size() - first);
      for (size_t i = 0; i < size; ++i) __builtin_prefetch(slots + (homes[i] = home(batch[first + i])));
      for (size_t i = 0; i < size; ++i) __builtin_prefetch(keys + candidate(homes[i]));
      for (size_t i = 0; i < size; ++i) {
        const Key& key = batch[first + i];
        keys[count] = key;
        size_t at = homes[i];
        while (!same_bits(keys[candidate(at)], key)) at = (at + 1) & mask;
        const uint32_t number = numbers[first + i] = slots[at] = candidate(at);
        count += number == count ? 1 : 0;
      }
    }
    return count;
  }

 private:
  template <class Key>
  size_t home(const Key& key) const {
    return hash_bits(key) >> shift_;
  }

  Buffer<uint32_t> slots_;
  int shift_ = 0;
};

// Numbers distinct keys in the order that they first come.
template <class Key>
class KeySet {
 public:
  explicit KeySet(size_t expected = 0) { clear(expected); }

  void clear(size_t expected) {
    keys_.clear();
    make_room(expected);
  }

  uint32_t add(const Key& key) {
    uint32_t& slot = table_.slot(key, key_at());
    if (slot != no_index) return slot;
    const auto number = static_cast<uint32_t>(keys_.size());
    slot = number;
    keys_.push_back(key);
    if (keys_.size() >= room_) make_room(2 * room_);
    return number;
  }

  // The same for many keys, in half the time.
  void add_all(std::span<const Key> batch, Buffer<uint32_t>& numbers) {
    const size_t count = keys_.size();
    if (count + batch.size() >= room_) make_room(std::max(2 * room_, count + batch.size() + 1));
    numbers.resize(batch.size());
    keys_.resize(count + batch.size());
    keys_.resize(table_.number_all(batch, keys_.data(), count, numbers.data()));
  }

  uint32_t find(const Key& key) const { return table_.slot(key, key_at()); }

  SlotHint hint() const { return table_.hint(); }
  const Buffer<Key>& keys() const { return keys_; }
  Buffer<Key> take_keys() && { return std::move(keys_); }

 private:
  auto key_at() const {
    return [this](uint32_t number) -> const Key& { return keys_[number]; };
  }

  void make_room(size_t count) {
    room_ = std::max<size_t>(count, 8);
    keys_.reserve(room_);
    table_.reset(room_);
    for (uint32_t number = 0; number < keys_.size(); ++number) table_.slot(keys_[number], key_at()) = number;
  }

  Buffer<Key> keys_;
  IndexTable table_;
  size_t room_ = 0;
};

}  // namespace rastr
