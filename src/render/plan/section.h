#pragma once

#include "render/data/item.h"
#include "render/plan/arena.h"

namespace rastr {

State cut_open(State state, const Section& section);

// Appends the draws that close the cut in the items from `begin` on, which are one object's. They borrow the
// stencil's top bit, and leave it clear.
void add_section_cap(Items& items, size_t begin, Arena& arena);

}  // namespace rastr
