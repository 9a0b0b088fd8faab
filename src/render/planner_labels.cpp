// The part of the planner that places labels.

#include <algorithm>
#include <iterator>

#include "render/planner.h"

namespace rastr {

// The sets of labels that a fitted camera leaves room for.
std::span<const std::vector<Label>> Planner::label_moments() const {
  if (scene_.sequence_labels) return scene_.sequence_labels->moments;
  return {&scene_.labels, 1};
}

void Planner::measure_titles() {
  for (const std::vector<Label>& labels : label_moments()) {
    for (const Label& label : labels) {
      if (label.kind == LabelKind::at_side) titles_.emplace_back(label);
    }
  }
}

// Fills in a room that has only its passes.
void Planner::add_labels(LabelRoom& room) {
  if (scene_.labels.empty() && !scene_.sequence_labels) return;
  room.titles = titles_;
  room.sequence = scene_.sequence_labels.get();
  for (const std::vector<Label>& labels : label_moments()) {
    std::vector<const Label*> shown;
    for (const Label& label : labels) {
      if (is_in_world(label) && std::ranges::binary_search(room.passes, label.pass)) shown.push_back(&label);
    }
    if (!shown.empty()) room.moments.push_back(std::move(shown));
  }

  Items now;
  Items held;
  for (const size_t pass : room.passes) {
    const Items& items = frames_[frames_.size() / 2][pass];
    // The ground has no object, and no part in the subject's size.
    std::ranges::copy_if(items, std::back_inserter(now),
                         [](const Item& item) { return item.object != nullptr; });
    if (!sequence_subjects_[pass].empty()) held.push_back(sequence_subjects_[pass].front());
  }
  const DVec3 up = scene_.passes[room.passes[0]].camera.up;
  const SubjectBox measured(Subject(now), up);
  room.subject = {held.empty() ? measured : SubjectBox(Subject(held), up), measured};
  for (const size_t pass : room.passes) labelled_subjects_.emplace(pass, *room.subject);
}

std::vector<Mark> Planner::marks(int eye) const {
  const int height = scene_.image.height;
  std::map<size_t, std::vector<const Label*>> by_pass;
  for (const Label& label : scene_.labels) {
    if (is_in_world(label)) by_pass[label.pass].push_back(&label);
  }
  std::vector<Mark> marks;
  for (const auto& [pass, labels] : by_pass) {
    for (const View& view : views_[views_.size() / 2][pass]) {
      const Projector projector(eye_view(view, eye), height);
      std::ranges::move(
          marks_in_world(labels, projector, Projector(view, height), labelled_subjects_.at(pass)),
          std::back_inserter(marks));
    }
  }
  for (const Label& label : scene_.labels) {
    if (!is_in_world(label)) marks.push_back(mark_on_picture(label, height));
  }
  return marks;
}

}  // namespace rastr
