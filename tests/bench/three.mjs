// three.mjs FOLDER SCENE...: draws each scene with three.js in one headless Chromium, and prints the milliseconds that
// each takes, a line each. FOLDER has node_modules/three, and gets the pictures. A scene has one glTF model, one sky
// and a camera with an eye.

import {readFileSync, writeFileSync} from 'node:fs';
import {basename, join} from 'node:path';
import {pathToFileURL} from 'node:url';

import {Chromium} from '../report/chromium.mjs';

const [folder, ...scenes] = process.argv.slice(2);
const imports = {'three': './node_modules/three/build/three.module.js', 'addons/': './node_modules/three/examples/jsm/'};
writeFileSync(join(folder, 'page.html'), `<!doctype html><script type="importmap">${JSON.stringify({imports})}</script>`);

// Runs in the page. The clock starts once the library is loaded.
async function draw(scene, base) {
  const THREE = await import('three');
  const {GLTFLoader} = await import('addons/loaders/GLTFLoader.js');
  const {HDRLoader} = await import('addons/loaders/HDRLoader.js');
  const start = performance.now();
  const {width, height} = scene.image;
  const renderer = new THREE.WebGLRenderer({antialias: true});
  renderer.setSize(width, height);
  renderer.toneMapping = THREE.NeutralToneMapping;
  const [model, sky] = await Promise.all([
    new GLTFLoader().loadAsync(new URL(scene.objects[0].mesh.file, base).href),
    new HDRLoader().loadAsync(new URL(scene.lights[0].file, base).href),
  ]);
  sky.mapping = THREE.EquirectangularReflectionMapping;
  const world = new THREE.Scene().add(model.scene);
  world.environment = world.background = sky;
  const eye = new THREE.Vector3(...scene.camera.eye);
  const target = new THREE.Vector3(...scene.camera.target);
  const distance = eye.distanceTo(target);
  const camera = new THREE.PerspectiveCamera(scene.camera.projection.fov, width / height, distance / 100, distance * 10);
  camera.position.copy(eye);
  camera.lookAt(target);
  renderer.render(world, camera);
  const png = renderer.domElement.toDataURL().split(',')[1];
  return {milliseconds: performance.now() - start, png};
}

const browser = await Chromium.start(
    join(folder, 'profile'), ['--allow-file-access-from-files', '--use-angle=swiftshader', '--enable-unsafe-swiftshader']);
try {
  // The first scene is drawn twice, and the first time only warms the browser.
  for (const [turn, path] of [scenes[0], ...scenes].entries()) {
    await browser.open(pathToFileURL(join(folder, 'page.html')).href);
    const {milliseconds, png} = await browser.run(draw, JSON.parse(readFileSync(path, 'utf8')), pathToFileURL(path).href);
    writeFileSync(join(folder, `${basename(path, '.json')}.three.png`), png, 'base64');
    if (turn > 0) console.log(milliseconds);
  }
} finally {
  await browser.stop();
}
