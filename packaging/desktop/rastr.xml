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
  <mime-type type="model/x3d-vrml">
    <comment>X3D scene (classic VRML encoding)</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.x3dv"/>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP CAD model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
    <glob pattern="*.p21"/>
    <magic>
      <match type="string" offset="0" value="ISO-10303-21;"/>
    </magic>
  </mime-type>
  <mime-type type="model/step+zip">
    <comment>STEP CAD model (compressed)</comment>
    <glob pattern="*.stpz"/>
  </mime-type>
  <mime-type type="model/x-brep">
    <comment>OpenCASCADE BREP model</comment>
    <glob pattern="*.brep"/>
    <glob pattern="*.brp"/>
  </mime-type>
  <mime-type type="model/x-ifc">
    <comment>IFC building model</comment>
    <glob pattern="*.ifc"/>
    <glob pattern="*.ifczip"/>
  </mime-type>
  <mime-type type="model/x-fbx">
    <comment>FBX 3D model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA 3D model</comment>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="model/x-collada+zip">
    <comment>COLLADA 3D model (compressed)</comment>
    <glob pattern="*.zae"/>
  </mime-type>
  <mime-type type="model/x-lxo">
    <comment>Modo 3D model</comment>
    <glob pattern="*.lxo"/>
  </mime-type>
  <mime-type type="model/x-ms3d">
    <comment>MilkShape 3D model</comment>
    <glob pattern="*.ms3d"/>
  </mime-type>
  <mime-type type="model/x-b3d">
    <comment>Blitz3D model</comment>
    <glob pattern="*.b3d"/>
  </mime-type>
  <mime-type type="model/x-md2">
    <comment>Quake II model</comment>
    <glob pattern="*.md2"/>
  </mime-type>
  <mime-type type="model/x-md3">
    <comment>Quake III model</comment>
    <glob pattern="*.md3"/>
  </mime-type>
  <mime-type type="model/x-md5mesh">
    <comment>Doom 3 model</comment>
    <glob pattern="*.md5mesh"/>
  </mime-type>
  <mime-type type="model/x-iqm">
    <comment>Inter-Quake model</comment>
    <glob pattern="*.iqm"/>
  </mime-type>
  <mime-type type="model/x-pmx">
    <comment>MikuMikuDance model</comment>
    <glob pattern="*.pmx"/>
  </mime-type>
  <mime-type type="model/x-xgl">
    <comment>XGL 3D model</comment>
    <glob pattern="*.xgl"/>
  </mime-type>
  <mime-type type="application/x-gzipped-model">
    <comment>3D model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.wrz"/>
    <glob pattern="*.x3dz"/>
    <glob pattern="*.obj.gz"/>
    <glob pattern="*.stl.gz"/>
    <glob pattern="*.ply.gz"/>
    <glob pattern="*.off.gz"/>
    <glob pattern="*.gltf.gz"/>
    <glob pattern="*.glb.gz"/>
    <glob pattern="*.3mf.gz"/>
    <glob pattern="*.amf.gz"/>
    <glob pattern="*.wrl.gz"/>
    <glob pattern="*.x3d.gz"/>
    <glob pattern="*.step.gz"/>
    <glob pattern="*.stp.gz"/>
    <glob pattern="*.iges.gz"/>
    <glob pattern="*.igs.gz"/>
    <glob pattern="*.brep.gz"/>
    <glob pattern="*.fbx.gz"/>
    <glob pattern="*.dae.gz"/>
  </mime-type>

  <!-- Other kinds of file share the extensions of these, so they are known by their first bytes. -->
  <mime-type type="model/x-directx">
    <comment>DirectX model</comment>
    <magic>
      <match type="string" offset="0" value="xof 0"/>
    </magic>
  </mime-type>
  <mime-type type="model/x-ac3d">
    <comment>AC3D model</comment>
    <glob pattern="*.ac3d"/>
    <magic>
      <match type="string" offset="0" value="AC3D"/>
    </magic>
  </mime-type>
  <mime-type type="model/x-ase">
    <comment>3ds Max ASCII export</comment>
    <magic>
      <match type="string" offset="0" value="*3DSMAX_ASCIIEXPORT"/>
    </magic>
  </mime-type>
  <mime-type type="model/x-mdl">
    <comment>Quake, Half-Life or GameStudio model</comment>
    <magic>
      <match type="string" offset="0" value="IDPO"/>
      <match type="string" offset="0" value="IDST"/>
      <match type="string" offset="0" value="MDL2"/>
      <match type="string" offset="0" value="MDL3"/>
      <match type="string" offset="0" value="MDL4"/>
      <match type="string" offset="0" value="MDL5"/>
      <match type="string" offset="0" value="MDL7"/>
    </magic>
  </mime-type>
  <mime-type type="model/x-sib">
    <comment>Silo 3D model</comment>
    <magic>
      <match type="string" offset="0" value="HEAD\x04\x00\x00\x00"/>
    </magic>
  </mime-type>

  <!-- COBOL source and Mega Drive ROMs have these extensions already, and keep them unless the first bytes match. -->
  <mime-type type="model/x-truespace">
    <comment>trueSpace 3D model</comment>
    <glob pattern="*.cob" weight="40"/>
    <magic>
      <match type="string" offset="0" value="Caligari "/>
    </magic>
  </mime-type>
  <mime-type type="model/x-smd">
    <comment>Valve SMD model</comment>
    <glob pattern="*.smd" weight="40"/>
    <magic>
      <match type="string" offset="0" value="version 1\nnodes"/>
      <match type="string" offset="0" value="version 1\r\nnodes"/>
    </magic>
  </mime-type>
</mime-info>
