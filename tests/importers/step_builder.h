#pragma once

#include <string>
#include <vector>

#include "math/vectors.h"

namespace rastr::testing {

// Writes an AP214 file entity by entity, so that the tests do not depend on OpenCASCADE's writer. Each
// function returns an entity's reference, such as "#12".
class StepBuilder {
 public:
  struct Product {
    std::string definition;
    std::string representation;
  };
  struct Cylinder {
    std::string solid;
    std::string top_face;
  };

  explicit StepBuilder(bool in_inches = false) {
    std::string length = add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))");
    if (in_inches) {
      length = add("(CONVERSION_BASED_UNIT('INCH'," +
                   add("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4)," + length + ")") +
                   ") LENGTH_UNIT() NAMED_UNIT(" + add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)") + "))");
    }
    const std::string angle = add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
    context_ = add("(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((" + length + "," +
                   angle + ")) REPRESENTATION_CONTEXT('',''))");
    application_ = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    origin_ = placement({0, 0, 0});
  }

  // It stands on the origin, along z.
  Cylinder cylinder(double radius, double height) {
    const std::string size = std::to_string(radius);
    const auto circle = [&](const std::string& centre) {
      return add("CIRCLE(''," + centre + "," + size + ")");
    };
    std::vector<std::string> corners;
    std::vector<std::string> rims;
    std::vector<std::string> caps;
    for (const double z : {0.0, height}) {
      const std::string corner = corners.emplace_back(add("VERTEX_POINT(''," + point({radius, 0, z}) + ")"));
      const std::string centre = placement({0, 0, z});
      rims.push_back(edge(corner, corner, circle(centre)));
      caps.push_back(face({oriented(rims.back(), z > 0)}, add("PLANE(''," + centre + ")"), z > 0));
    }
    const std::string up = add("VECTOR(''," + add("DIRECTION('',(0.,0.,1.))") + ",1.)");
    const std::string seam =
        edge(corners[0], corners[1], add("LINE(''," + point({radius, 0, 0}) + "," + up + ")"));
    const std::string side =
        face({oriented(rims[0], true), oriented(seam, true), oriented(rims[1], false), oriented(seam, false)},
             add("CYLINDRICAL_SURFACE(''," + origin_ + "," + size + ")"), true);
    return {
        add("MANIFOLD_SOLID_BREP(''," + add("CLOSED_SHELL(''," + list({side, caps[0], caps[1]}) + ")") + ")"),
        caps[1]};
  }

  // With no solid it is an assembly, or stands for another file.
  Product product(const std::string& name, const std::string& solid = "") {
    const std::string item = add("PRODUCT('" + name + "','" + name + "',''," +
                                 list({add("PRODUCT_CONTEXT(''," + application_ + ",'mechanical')")}) + ")");
    const std::string formation = add("PRODUCT_DEFINITION_FORMATION('',''," + item + ")");
    Product made{
        add("PRODUCT_DEFINITION('design',''," + formation + "," +
            add("PRODUCT_DEFINITION_CONTEXT('part definition'," + application_ + ",'design')") + ")"),
        solid.empty()
            ? add("SHAPE_REPRESENTATION(''," + list({origin_}) + "," + context_ + ")")
            : add("ADVANCED_BREP_SHAPE_REPRESENTATION(''," + list({origin_, solid}) + "," + context_ + ")")};
    add("SHAPE_DEFINITION_REPRESENTATION(" + add("PRODUCT_DEFINITION_SHAPE('',''," + made.definition + ")") +
        "," + made.representation + ")");
    return made;
  }

  Product product_in_file(const std::string& name, const std::string& file) {
    Product made = product(name);
    const std::string document =
        add("DOCUMENT_FILE('" + file + "','',''," + add("DOCUMENT_TYPE('')") + ",'','')");
    add("DOCUMENT_REPRESENTATION_TYPE('digital'," + document + ")");
    const std::string reference =
        add("APPLIED_DOCUMENT_REFERENCE(" + document + ",''," + list({made.definition}) + ")");
    add("ROLE_ASSOCIATION(" + add("OBJECT_ROLE('mandatory','')") + "," + reference + ")");
    return made;
  }

  void place(const Product& part, const Product& assembly, DVec3 offset) {
    const std::string use = add("NEXT_ASSEMBLY_USAGE_OCCURRENCE('" + std::to_string(count_) + "','',''," +
                                assembly.definition + "," + part.definition + ",$)");
    const std::string move =
        add("ITEM_DEFINED_TRANSFORMATION('',''," + origin_ + "," + placement(offset) + ")");
    const std::string relation =
        add("(REPRESENTATION_RELATIONSHIP('',''," + part.representation + "," + assembly.representation +
            ") REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(" + move +
            ") SHAPE_REPRESENTATION_RELATIONSHIP())");
    add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(" + relation + "," +
        add("PRODUCT_DEFINITION_SHAPE('',''," + use + ")") + ")");
  }

  // For a solid or a face.
  void paint(const std::string& item, DVec3 rgb) {
    std::string style = add("FILL_AREA_STYLE_COLOUR(''," + add("COLOUR_RGB(''," + numbers(rgb) + ")") + ")");
    style = add("SURFACE_STYLE_FILL_AREA(" + add("FILL_AREA_STYLE(''," + list({style}) + ")") + ")");
    style = add("SURFACE_STYLE_USAGE(.BOTH.," + add("SURFACE_SIDE_STYLE(''," + list({style}) + ")") + ")");
    style = add("STYLED_ITEM(''," + list({add("PRESENTATION_STYLE_ASSIGNMENT(" + list({style}) + ")")}) +
                "," + item + ")");
    add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION(''," + list({style}) + "," + context_ + ")");
  }

  std::string file() const {
    return "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
           "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n" +
           data_ + "ENDSEC;\nEND-ISO-10303-21;\n";
  }

 private:
  std::string add(const std::string& entity) {
    std::string reference = "#" + std::to_string(++count_);
    data_ += reference + "=" + entity + ";\n";
    return reference;
  }

  static std::string list(const std::vector<std::string>& items) {
    std::string text;
    for (const std::string& item : items) text += (text.empty() ? "(" : ",") + item;
    return text + ")";
  }
  static std::string numbers(DVec3 values) {
    return std::to_string(values.x) + "," + std::to_string(values.y) + "," + std::to_string(values.z);
  }
  static std::string truth(bool value) { return value ? ".T." : ".F."; }

  std::string point(DVec3 at) { return add("CARTESIAN_POINT('',(" + numbers(at) + "))"); }
  std::string placement(DVec3 at) {
    const std::string axis = add("DIRECTION('',(0.,0.,1.))");
    const std::string across = add("DIRECTION('',(1.,0.,0.))");
    return add("AXIS2_PLACEMENT_3D(''," + point(at) + "," + axis + "," + across + ")");
  }
  std::string edge(const std::string& from, const std::string& to, const std::string& curve) {
    return add("EDGE_CURVE(''," + from + "," + to + "," + curve + ",.T.)");
  }
  std::string oriented(const std::string& edge, bool forward) {
    return add("ORIENTED_EDGE('',*,*," + edge + "," + truth(forward) + ")");
  }
  std::string face(const std::vector<std::string>& edges, const std::string& surface, bool same_sense) {
    const std::string bound = add("FACE_BOUND(''," + add("EDGE_LOOP(''," + list(edges) + ")") + ",.T.)");
    return add("ADVANCED_FACE(''," + list({bound}) + "," + surface + "," + truth(same_sense) + ")");
  }

  std::string data_;
  size_t count_ = 0;
  std::string context_;
  std::string application_;
  std::string origin_;
};

inline std::string step_cylinder(double radius, double height, bool in_inches = false) {
  StepBuilder step(in_inches);
  step.product("pin", step.cylinder(radius, height).solid);
  return step.file();
}

// Two copies, 100 apart, of the part in another file.
inline std::string step_assembly_of(const std::string& part_file) {
  StepBuilder step;
  const StepBuilder::Product part = step.product_in_file("pin", part_file);
  const StepBuilder::Product pair = step.product("pair");
  step.place(part, pair, {0, 0, 0});
  step.place(part, pair, {100, 0, 0});
  return step.file();
}

}  // namespace rastr::testing
