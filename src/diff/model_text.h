#pragma once

#include <string>
#include <vector>

#include "shape/comparison.h"

// Two compared models in words. The texts are not escaped.

namespace rastr {

// One line: the largest distance and where it is, or that the shape is the same.
std::string summarize_models(const shape::ModelComparison& comparison);

// A line for each measure, and for each part or material that changed.
std::vector<std::string> describe_models(const shape::ModelComparison& comparison);

std::string models_json(const shape::ModelComparison& comparison, bool matches);

// Lines about one model that change when its shape, parts or materials do, for git's textconv. They do not
// depend on the order of its triangles or vertices.
std::vector<std::string> outline_model(const ModelPtr& model);

}  // namespace rastr
