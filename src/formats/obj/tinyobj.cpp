// The library's code is compiled here, as loading its shared form takes longer than most models do.
#include "formats/obj/tinyobj.h"

#define TINYOBJLOADER_IMPLEMENTATION
#include <tiny_obj_loader.h>
#undef TINYOBJLOADER_IMPLEMENTATION
