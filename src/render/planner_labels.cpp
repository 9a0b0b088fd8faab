// The part of the planner that places labels.

#include <algorithm>
#include <iterator>

#include "render/planner.h"

namespace rastr {

LabelRoom Planner::label_room(const std::vector<size_t>& group, size_t pass) const {
  LabelRoom room;
  if (scene_.labels.empty() && !scene_.sequence_labels) return room;
  std::vector<size_t> sharing = group;
  std::erase_if(sharing,
                [&](size_t other) { return scene_.passes[other].viewport != scene_.passes[pass].viewport; });
  const auto add_moment = [&](const std::vector<Label>& labels) {
    std::vector<const Label*> shown;
    for (const Label& label : labels) {
      if (!is_in_world(label) || std::ranges::binary_search(sharing, label.pass)) shown.push_back(&label);
    }
    if (!shown.empty()) room.moments.push_back(std::move(shown));
  };
  if (scene_.sequence_labels) {
    std::ranges::for_each(*scene_.sequence_labels, add_moment);
  } else {
    add_moment(scene_.labels);
  }

  Items now;
  Items held;
  for (const size_t other : sharing) {
    const Items& items = frames_[frames_.size() / 2][other];
    // The ground has no object, and no part in the subject's size.
    std::ranges::copy_if(items, std::back_inserter(now),
                         [](const Item& item) { return item.object != nullptr; });
    if (!sequence_subjects_[other].empty()) held.push_back(sequence_subjects_[other].front());
  }
  const DVec3 up = scene_.passes[pass].camera.up;
  const SubjectBox measured(Subject(now), up);
  room.subject = {held.empty() ? measured : SubjectBox(Subject(held), up), measured};
  return room;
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
