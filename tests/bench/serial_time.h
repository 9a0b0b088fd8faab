#pragma once

#include "bench/timing.h"

namespace rastr::bench {

// The part of the work's time that passes outside OpenMP's parallel regions: the median of several runs.
// It counts the regions of a g++ build, and throws for any other.
double serial_milliseconds_of(const Work& work);

}  // namespace rastr::bench
