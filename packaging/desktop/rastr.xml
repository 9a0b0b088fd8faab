<?xml version="1.0" encoding="UTF-8"?>
<!-- The model types that shared-mime-info 2.2 lacks. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-ply">
    <comment>PLY 3D model</comment>
    <glob pattern="*.ply"/>
    <magic>
      <match type="string" offset="0" value="ply\nformat "/>
      <match type="string" offset="0" value="ply\r\nformat "/>
    </magic>
  </mime-type>
  <mime-type type="model/x-off">
    <comment>OFF 3D model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="model/x-vrm">
    <comment>VRM avatar</comment>
    <sub-class-of type="model/gltf-binary"/>
    <glob pattern="*.vrm"/>
  </mime-type>
  <mime-type type="application/x-amf">
    <comment>AMF 3D model</comment>
    <glob pattern="*.amf"/>
  </mime-type>
  <mime-type type="model/x3d+xml">
    <comment>X3D scene</comment>
    <glob pattern="*.x3d"/>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP CAD model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
    <glob pattern="*.stpz"/>
  </mime-type>
  <mime-type type="model/x-fbx">
    <comment>FBX 3D model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA 3D model</comment>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="application/x-gzipped-model">
    <comment>3D model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.obj.gz"/>
    <glob pattern="*.stl.gz"/>
    <glob pattern="*.ply.gz"/>
    <glob pattern="*.off.gz"/>
    <glob pattern="*.gltf.gz"/>
    <glob pattern="*.glb.gz"/>
    <glob pattern="*.3mf.gz"/>
  </mime-type>
</mime-info>
