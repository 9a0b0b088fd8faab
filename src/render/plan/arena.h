#pragma once

#include <memory>
#include <utility>
#include <vector>

namespace rastr {

// Owns what a plan makes up along the way, so that the rest of the plan can hold plain pointers.
class Arena {
 public:
  template <class T>
  T* add(T value) {
    auto owned = std::make_shared<T>(std::move(value));
    kept_.push_back(owned);
    return owned.get();
  }

 private:
  std::vector<std::shared_ptr<const void>> kept_;
};

}  // namespace rastr
