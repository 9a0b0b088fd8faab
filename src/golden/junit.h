#pragma once

#include <string>

#include "golden/result.h"

namespace rastr {

// JUnit XML with a test case for each result. With a `report_folder`, failures attach their pictures.
std::string junit_xml(const CheckRun& run, const std::string& report_folder);

}  // namespace rastr
