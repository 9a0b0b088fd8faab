#pragma once

#include <string>

#include "golden/result.h"

namespace rastr {

// The report's page. It needs nothing but the images beside it, and shows them even where scripts are
// blocked.
std::string report_page(const CheckRun& run);

}  // namespace rastr
