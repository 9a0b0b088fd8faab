#!/bin/bash
# Lays the .deb files over /usr, and has GNOME's library make a thumbnail of a file of every extension that rastr reads.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

occt=/usr/share/opencascade/data

# ask_gnome OUTCOME FILE...
ask_gnome() {
  env HOME="$PWD/home" XDG_DATA_HOME="$PWD/home/share" XDG_DATA_DIRS=/usr/share GSETTINGS_BACKEND=memory \
    /usr/bin/python3 "$here/gnome_thumbnails.py" thumbs "${@:2}" >outcomes
  ! grep -v "^$1 " outcomes || fail "each of those should be: $1"
}

write_samples() {
  cp $models/{glTF2/BoxTextured-glTF-Embedded/BoxTextured.gltf,glTF2/BoxTextured-glTF-Binary/BoxTextured.glb} \
    $models/{3MF/box.3mf,AMF/test1.amf,X3D/HelloX3dTrademark.x3d,PLY/Wuson.ply,OFF/Wuson.off,STL/Spider_binary.stl} \
    $models/{OBJ/spider.obj,IFC/AC14-FZK-Haus.ifc,FBX/box.fbx,Collada/duck.dae,Collada/duck.zae,3DS/fels.3ds} \
    $models/{DXF/wuson.dxf,LWO/LWO2/boxuv.lwo,LWO/LXOB_Modo/sphereWithVertMap.lxo,X/test_cube_text.x,AC/Wuson.ac} \
    $models/{ASE/RotatingCube.ASE,MS3D/Wuson.ms3d,B3D/WusonBlitz.b3d,MD2/sydney.md2,MD5/SimpleCube.md5mesh} \
    $models/{MDL/MDL3*/minigun.MDL,SMD/WusonSMD.smd,IQM/mrfixit.iqm,COB/molecule.cob,SIB/heffalump.sib} \
    $models/XGL/sample_official.xgl $occt/{step/screw.step,iges/bearing.iges,occ/wedge_ok.brep} .
  printf '#VRML V2.0 utf8\nShape { geometry Cone {} }\n' | tee cone.wrl >cone.vrml
  printf '#X3D V3.0 utf8\nPROFILE Interchange\nShape { geometry Cone {} }\n' >cone.x3dv
  cp BoxTextured.glb box.vrm
  cp screw.step screw.stp
  cp screw.step screw.p21
  cp bearing.iges bearing.igs
  cp wedge_ok.brep wedge.brp
  cp Wuson.ac Wuson.ac3d
  gzip <cone.wrl >cone.wrz
  gzip <HelloX3dTrademark.x3d >hello.x3dz
  gzip --keep Spider_binary.stl screw.step
  zip --quiet screw.stpz screw.step
  zip --quiet house.ifczip AC14-FZK-Haus.ifc
}

mkdir -p packages changes overlay home/share thumbs samples broken others
dpkg-deb --extract "$program_deb" packages
dpkg-deb --extract "$importers_deb" packages
mount -t overlay overlay -o lowerdir=packages/usr:/usr,upperdir=changes,workdir=overlay /usr
update-mime-database /usr/share/mime

(cd samples && write_samples)
ask_gnome made samples/*
# The sandbox hides a model's side files, and so does this folder.
rastr thumb samples/* --size 128 -o expected --quiet
for picture in expected/*; do rastr diff "$picture" "thumbs/${picture##*/}" >/dev/null; done
passed "GNOME's thumbnails of $(wc -l <outcomes) files have the expected pixels"

# These are claimed, but can't be drawn: two need side files, one is a scene in disguise, and Debian has no sample of
# the others.
echo IDP3 >broken/empty.md3
echo 'PMX ' >broken/empty.pmx
cp "$here/../../scenes/hello.json" broken/scene.obj
ask_gnome failed broken/* $models/LWS/move_x.lws $models/glTF2/BoxTextured-glTF/BoxTextured.gltf
for extension in $(rastr info --formats | grep -oE ' \.[a-z0-9]+' | grep -vE '^ \.(zip|lws|[0-9]+)$'); do
  find samples broken -iname "*$extension" | grep -q . || fail "no sample has the extension $extension"
done

echo 'AC_INIT([hello], [1])' >others/configure.ac
echo '       IDENTIFICATION DIVISION.' >others/hello.cob
echo 'SECTIONS { .text : { *(.text) } }' >others/link.x
echo 'Model { Name "plant" }' >others/plant.mdl
head -c 600 /dev/zero | tee others/game.smd others/sprite.ase >others/score.sib
zip --quiet others/download.zip samples/Wuson.off
ask_gnome unclaimed others/*
passed "every extension is claimed, and other files that share one are left alone"

mkdir -p home/share/thumbnailers home/bin
cp /usr/bin/rastr home/bin
sed "s#/usr/bin/#$PWD/home/bin/#" /usr/share/thumbnailers/rastr.thumbnailer >home/share/thumbnailers/rastr.thumbnailer
ask_gnome failed samples/Wuson.off
rm home/share/thumbnailers/rastr.thumbnailer

mount -t tmpfs tmpfs /usr/local
tar --extract --file "$build/rastr-$version-linux-$(uname -m).tar.gz" --directory /usr/local --strip-components=1
cp /usr/local/share/thumbnailers/rastr.thumbnailer home/share/thumbnailers
rm /usr/bin/rastr thumbs/Wuson.off.png
ask_gnome made samples/Wuson.off
/usr/local/bin/rastr diff {expected,thumbs}/Wuson.off.png >/dev/null
passed "the tarball's program works there from /usr/local, and one outside /usr can't start"
