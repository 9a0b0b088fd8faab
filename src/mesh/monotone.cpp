#include "mesh/monotone.h"

namespace rastr {

void MonotoneRegion::Chain::emit(size_t lower, SweepVertex vertex, Triangles& triangles) const {
  const uint32_t a = vertices[lower].number;
  const uint32_t b = vertices[lower + 1].number;
  triangles.push_back(side == Side::right ? std::array{a, b, vertex.number}
                                          : std::array{b, a, vertex.number});
}

void MonotoneRegion::Chain::fan_to(SweepVertex vertex, Triangles& triangles) const {
  for (size_t i = 0; i + 1 < vertices.size(); ++i) emit(i, vertex, triangles);
}

void MonotoneRegion::Chain::add(SweepVertex vertex, Side vertex_side, Triangles& triangles) {
  if (vertex_side != side) {
    fan_to(vertex, triangles);
    vertices.erase(vertices.begin(), vertices.end() - 1);
    side = vertex_side;
  }
  while (vertices.size() >= 2) {
    const size_t lower = vertices.size() - 2;
    const double bend = turn(vertices[lower].point, vertices.back().point, vertex.point);
    if (side == Side::right ? bend <= 0 : bend >= 0) break;
    emit(lower, vertex, triangles);
    vertices.pop_back();
  }
  vertices.push_back(vertex);
}

void MonotoneRegion::add(SweepVertex vertex, Side side, Triangles& triangles) {
  if (merged_) {
    // The diagonal from the merge to this vertex closes the half on its side.
    if (side == Side::left) std::swap(chain_, *merged_);
    merged_->fan_to(vertex, triangles);
    merged_.reset();
  }
  chain_.add(vertex, side, triangles);
}

void MonotoneRegion::close(SweepVertex vertex, Triangles& triangles) {
  chain_.fan_to(vertex, triangles);
  if (merged_) merged_->fan_to(vertex, triangles);
}

MonotoneRegion MonotoneRegion::split(SweepVertex vertex, Triangles& triangles) {
  // A diagonal runs from the latest vertex to this one.
  MonotoneRegion right(chain_.vertices.back());
  if (merged_) {
    right.chain_ = std::move(*merged_);
    merged_.reset();
  } else if (chain_.side == Side::left) {
    std::swap(chain_, right.chain_);
  }
  chain_.add(vertex, Side::right, triangles);
  right.chain_.add(vertex, Side::left, triangles);
  return right;
}

}  // namespace rastr
