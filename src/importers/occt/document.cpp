#include "importers/occt/document.h"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BinTools.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <IGESControl_Controller.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD_OpenFile.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepSelect_WorkLibrary.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_WorkSession.hxx>
#include <cstdio>
#include <deque>
#include <set>
#include <sstream>

#include "formats/text/text.h"

namespace rastr::importer {
namespace {

// With no folder in it, OpenCASCADE passes on the names of other files as they are written.
constexpr const char* root_name = "rastr-input";

std::string* iges_bytes = nullptr;

// Gives OpenCASCADE the job's file, and the files that rastr finds for an assembly's parts.
class JobStepLibrary : public StepSelect_WorkLibrary {
 public:
  explicit JobStepLibrary(const Job& job) : job_(job) {}

  int ReadFile(const Standard_CString name, Handle(Interface_InterfaceModel) & model,
               const Handle(Interface_Protocol) & protocol) const override {
    const GivenFile* file = name == std::string_view(root_name) ? &job_.file : part_file(name);
    if (file == nullptr) return -1;
    std::string storage;
    const std::string_view text = decode_text(file->bytes, storage);
    const std::string subject = file == &job_.file ? "the file" : "its part " + quoted_word(name);
    if (text.rfind("END-ISO-10303-21") == std::string_view::npos)
      job_.fail(subject + " has no END-ISO-10303-21: it is cut off, or is not a STEP file");
    std::istringstream stream{std::string(text)};
    if (ReadStream(name, stream, model, protocol) != 0)
      job_.fail(subject + " is not valid STEP: it can't be parsed");
    return 0;
  }

  const std::vector<std::string>& missing() const { return missing_; }

 private:
  // OpenCASCADE does not say which file refers to a part. It is the latest that holds the name.
  const GivenFile* part_file(const std::string& name) const {
    const GivenFile* referrer = &job_.file;
    for (const GivenFile& file : parts_) {
      if (file.bytes.find("'" + name + "'") != std::string::npos) referrer = &file;
    }
    if (!asked_.emplace(referrer->path, name).second)
      job_.fail("the assembly holds itself, through " + quoted_word(name));
    std::optional<GivenFile> file = job_.read_file(referrer->path, name);
    if (file) return &parts_.emplace_back(std::move(*file));
    missing_.push_back(name);
    return nullptr;
  }

  const Job& job_;
  mutable std::deque<GivenFile> parts_;
  mutable std::set<std::pair<std::string, std::string>> asked_;
  mutable std::vector<std::string> missing_;
};

// Once recorded, it serves every STEP reader, those that an assembly makes for its parts too.
class JobStepController : public STEPCAFControl_Controller {
 public:
  DEFINE_STANDARD_RTTI_INLINE(JobStepController, STEPCAFControl_Controller)
  void use(const Handle(JobStepLibrary) & library) { myAdaptorLibrary = library; }
};

JobStepController& step_controller() {
  static const Handle(JobStepController) controller = new JobStepController;
  return *controller;
}

// The readers go on past what they can't parse.
void warn_of_damage(const Job& job, const XSControl_Reader& reader) {
  const Interface_CheckIterator checks = reader.WS()->ModelCheckList(false);
  for (checks.Start(); checks.More(); checks.Next()) {
    const Handle(Interface_Check)& check = checks.Value();
    for (int i = 1; i <= check->NbFails(); ++i) {
      const std::string_view cause = check->CFail(i);
      if (cause.find("Unresolved") == std::string_view::npos &&
          cause.find("syntax") == std::string_view::npos)
        continue;
      return job.warn("the file is damaged, and some of the model may be missing: " + std::string(cause));
    }
  }
}

void read_step(const Job& job, Handle(TDocStd_Document) & document) {
  const Handle(JobStepLibrary) files = new JobStepLibrary(job);
  step_controller().use(files);
  // The job's process ends soon, and taking the reader's entities apart would take time.
  static auto& reader = *new STEPCAFControl_Reader;
  reader.SetPropsMode(false);
  reader.SetGDTMode(false);
  reader.SetMatMode(false);
  reader.SetViewMode(false);
  if (reader.ReadFile(root_name) != IFSelect_RetDone) job.fail("not a valid STEP file: it can't be parsed");
  warn_of_damage(job, reader.Reader());
  reader.Transfer(document);
  for (const std::string& name : files->missing())
    job.warn("the part file " + quoted_word(name) + " is missing; drawn without it");
}

void read_iges(Job& job, Handle(TDocStd_Document) & document) {
  // The last line is the terminate section, which counts the lines of the others.
  std::string& bytes = job.file.bytes;
  const size_t last = bytes.find_last_not_of(std::string_view(" \t\r\n\x1a\0", 6));
  if (last == std::string::npos || last < 80 || bytes.substr(last - 8, 8).find('T') == std::string::npos)
    job.fail("the IGES file has no terminate section; it may be cut off");
  iges_bytes = &bytes;
  static auto& reader = *new IGESCAFControl_Reader;
  reader.SetReadVisible(true);
  if (reader.ReadFile(root_name) != IFSelect_RetDone) job.fail("not a valid IGES file: it can't be parsed");
  reader.Transfer(document);
}

void read_brep(const Job& job, const Handle(TDocStd_Document) & document) {
  std::istringstream stream(job.file.bytes);
  // The text reader would loop for ever at an early end.
  stream.exceptions(std::ios_base::failbit);
  TopoDS_Shape shape;
  try {
    if (job.file.bytes.find("Open CASCADE Topology V") < 64) {
      BinTools::Read(shape, stream);
    } else {
      BRepTools::Read(shape, stream, BRep_Builder());
    }
  } catch (const std::ios_base::failure&) {
    shape.Nullify();
  }
  if (shape.IsNull()) job.fail("not a valid BREP file: it is damaged or cut off");
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->AddShape(shape, false);
}

}  // namespace

void prepare_cad_readers() {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  STEPCAFControl_Controller::Init();
  step_controller().AutoRecord();
  IGESControl_Controller::Init();
  XCAFDoc_ShapeTool::SetAutoNaming(false);
}

Handle(TDocStd_Document) read_cad_document(Job& job) {
  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main(), false);
  if (job.format == "step") {
    read_step(job, document);
  } else if (job.format == "iges") {
    read_iges(job, document);
  } else {
    read_brep(job, document);
  }
  return document;
}

}  // namespace rastr::importer

// The IGES reader takes no stream, and opens its file through this function of OpenCASCADE's. The program's
// own definition takes the place of the library's.
FILE* OSD_OpenFile(const char* /*name*/, const char* /*mode*/) {  // NOLINT(readability-identifier-naming)
  std::string* const bytes = rastr::importer::iges_bytes;
  return bytes == nullptr ? nullptr : fmemopen(bytes->data(), bytes->size(), "r");
}
