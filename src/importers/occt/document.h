#pragma once

#include <TDocStd_Document.hxx>

#include "importers/common/job.h"

namespace rastr::importer {

// Does the set-up that all files share.
void prepare_cad_readers();

// A STEP, IGES or BREP file as an XCAF document: shapes, their assemblies, names and colours. Lengths are in
// millimetres, unless the format has no unit.
Handle(TDocStd_Document) read_cad_document(Job& job);

}  // namespace rastr::importer
