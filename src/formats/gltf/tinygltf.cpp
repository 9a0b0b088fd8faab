// tinygltf's own code. Its shared library would take over a millisecond to load, on every run.

#include <unistd.h>  // tinygltf includes it inside its namespace

#include <fstream>  // its writer needs this, even with files turned off

#define TINYGLTF_IMPLEMENTATION
#include "formats/gltf/document.h"
