#include "mesh/sweep.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>

#include "mesh/faces.h"

// Triangulation by a sweep line, with crossings found as by Bentley and Ottmann (1979). A scanline moves up
// through the vertices, and keeps the edges that it cuts in their order from left to right. Every second gap
// between them is filled. When two neighbours are about to cross, both are bent to meet at a grid point. That
// bend can put a third edge slightly on the wrong side of a vertex, so the order is never derived again from
// the geometry: such an edge is bent through the vertex too.

namespace rastr {
namespace {

// What remains of a segment above some vertex.
struct Rise {
  GridPoint top;
  Segment segment;
};

struct SweepEvent {
  uint32_t number = no_index;
  size_t ending = 0;
  std::vector<Rise> starting;
};

struct ActiveEdge {
  SweepVertex bottom;
  mutable Rise rise;
  mutable std::optional<MonotoneRegion> right;  // set when the gap to its right is filled

  // Positive to the left.
  double side_of(GridPoint point) const { return turn(bottom.point, rise.top, point); }
  double flatness() const {
    const auto width = static_cast<double>(std::abs(rise.top.x - bottom.point.x));
    return width / (width + static_cast<double>(rise.top.y - bottom.point.y));
  }
  GridPoint at(double share) const {
    const auto mix = [&](int64_t from, int64_t to) {
      return from + static_cast<int64_t>(std::floor(share * static_cast<double>(to - from) + 0.5));
    };
    return {mix(bottom.point.y, rise.top.y), mix(bottom.point.x, rise.top.x)};
  }
};

// Edges are all equivalent, so that each stays where its hint put it; only points are searched for.
struct ScanlineOrder {
  using is_transparent = void;  // NOLINT(readability-identifier-naming)
  bool operator()(const ActiveEdge& /*a*/, const ActiveEdge& /*b*/) const { return false; }
  bool operator()(const ActiveEdge& edge, GridPoint point) const { return edge.side_of(point) < 0; }
};

class Sweep {
 public:
  Sweep(std::span<const GridPoint> points, std::span<const Segment> segments) : point_count_(points.size()) {
    for (uint32_t i = 0; i < points.size(); ++i) events_.try_emplace(points[i], SweepEvent{i, 0, {}});
    for (const Segment segment : segments) add_segment(points[segment[0]], points[segment[1]], segment);
  }

  std::optional<Fill> run(size_t max_crossings) {
    while (!events_.empty()) {
      auto event = events_.extract(events_.begin());
      here_ = {event.key(), event.mapped().number};
      pass(event.mapped());
      if (bends_ > max_crossings) return std::nullopt;
    }
    std::sort(fill_.outline.begin(), fill_.outline.end());
    return std::move(fill_);
  }

 private:
  using Active = std::multiset<ActiveEdge, ScanlineOrder>;
  using Cursor = Active::iterator;

  void add_segment(GridPoint a, GridPoint b, Segment segment) {
    if (a != b) events_[std::min(a, b)].starting.push_back({std::max(a, b), segment});
  }

  // The run of edges that end at or pass through the present vertex.
  std::pair<Cursor, Cursor> edges_here(size_t ending) {
    auto first = active_.lower_bound(here_.point);
    auto last = first;
    for (auto left = first, right = first; ending > 0;) {
      if (right != active_.end() && (right++)->rise.top == here_.point) {
        last = right;
        --ending;
      }
      if (ending > 0 && left != active_.begin() && (--left)->rise.top == here_.point) {
        first = left;
        --ending;
      }
    }
    while (first != active_.begin() && std::prev(first)->side_of(here_.point) >= 0) --first;
    while (last != active_.end() && last->side_of(here_.point) <= 0) ++last;
    return {first, last};
  }

  // Sorts them from left to right. Where two run together they cancel, and the longer starts again later.
  void sort_and_cancel(std::vector<Rise>& rises) {
    std::stable_sort(rises.begin(), rises.end(), [&](const Rise& a, const Rise& b) {
      const double side = turn(here_.point, a.top, b.top);
      return side != 0 ? side < 0 : a.top < b.top;
    });
    size_t kept = 0;
    for (size_t i = 0; i < rises.size(); ++i) {
      if (i + 1 < rises.size() && turn(here_.point, rises[i].top, rises[i + 1].top) == 0) {
        add_segment(rises[i].top, rises[i + 1].top, rises[i + 1].segment);
        ++i;
      } else {
        rises[kept++] = rises[i];
      }
    }
    rises.resize(kept);
  }

  // Ends the run of edges, and returns the region that goes on to the right of the present vertex, if any.
  std::optional<MonotoneRegion> end_edges(Cursor first, Cursor last, std::vector<Rise>& starting) {
    std::optional<MonotoneRegion> right;
    for (auto edge = first; edge != last; edge = active_.erase(edge)) {
      if (edge->rise.top != here_.point) {
        --events_[edge->rise.top].ending;
        starting.push_back(edge->rise);
        ++bends_;
      }
      fill_.outline.push_back(
          {std::min(edge->bottom.number, here_.number), std::max(edge->bottom.number, here_.number)});
      if (right) right->close(here_, fill_.triangles);
      right = std::move(edge->right);
    }
    if (right) right->add(here_, Side::left, fill_.triangles);
    return right;
  }

  void pass(SweepEvent& event) {
    std::vector<Rise>& starting = event.starting;
    sort_and_cancel(starting);
    if (event.ending == 0 && starting.empty()) return;
    const auto [first, last] = edges_here(event.ending);
    const bool ends_any = first != last;
    const auto before = first == active_.begin() ? active_.end() : std::prev(first);
    MonotoneRegion* left = before != active_.end() && before->right ? &*before->right : nullptr;

    std::optional<MonotoneRegion> right = end_edges(first, last, starting);
    sort_and_cancel(starting);
    if (left != nullptr && ends_any) left->add(here_, Side::right, fill_.triangles);
    if (left != nullptr && !ends_any) right = left->split(here_, fill_.triangles);
    if (left != nullptr && right && starting.empty()) left->merge(std::move(*right));

    bool filled = left != nullptr;
    for (const Rise& rise : starting) {
      const auto edge = active_.insert(last, {here_, rise, std::nullopt});
      ++events_[rise.top].ending;
      filled = !filled;
      if (filled) edge->right = &rise == &starting.back() ? std::exchange(right, {}) : MonotoneRegion(here_);
    }
    if (before != active_.end()) meet_if_crossing(before, std::next(before));
    if (!starting.empty()) meet_if_crossing(std::prev(last), last);
  }

  // Where `edge`, the first of the two to end, crosses `other`: always a point that the sweep has yet to
  // reach.
  GridPoint crossing_point(const ActiveEdge& edge, const ActiveEdge& other) const {
    const double from = other.side_of(edge.bottom.point);
    const double to = other.side_of(edge.rise.top);
    GridPoint point = edge.at(from == to ? 0 : std::clamp(from / (from - to), 0.0, 1.0));
    if (point.y < here_.point.y) {
      // An earlier bend has crossed them already, so they still touch at the scanline.
      const ActiveEdge& steep = edge.flatness() < other.flatness() ? edge : other;
      const auto height = static_cast<double>(std::max<int64_t>(1, steep.rise.top.y - steep.bottom.point.y));
      point = {here_.point.y, steep.at(static_cast<double>(here_.point.y - steep.bottom.point.y) / height).x};
    }
    if (point <= here_.point) ++point.y;
    return point;
  }

  void meet_if_crossing(Cursor left, Cursor right) {
    if (right == active_.end()) return;
    const bool left_ends_first = left->rise.top < right->rise.top;
    if (left_ends_first ? right->side_of(left->rise.top) >= 0 : left->side_of(right->rise.top) <= 0) return;

    const GridPoint point = left_ends_first ? crossing_point(*left, *right) : crossing_point(*right, *left);
    SweepEvent& event = events_[point];
    if (event.number == no_index) {
      event.number = static_cast<uint32_t>(point_count_ + fill_.crossings.size());
      fill_.crossings.push_back({point, {left->rise.segment, right->rise.segment}});
    }
    for (Rise* rise : {&left->rise, &right->rise}) {
      --events_[rise->top].ending;
      ++event.ending;
      add_segment(point, std::exchange(rise->top, point), rise->segment);
    }
    ++bends_;
  }

  size_t point_count_;
  std::map<GridPoint, SweepEvent> events_;
  Active active_;
  SweepVertex here_{};
  size_t bends_ = 0;
  Fill fill_;
};

}  // namespace

std::optional<Fill> sweep_fill(std::span<const GridPoint> points, std::span<const Segment> segments,
                               size_t max_crossings) {
  return Sweep(points, segments).run(max_crossings);
}

}  // namespace rastr
