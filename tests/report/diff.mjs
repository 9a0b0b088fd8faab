// node diff.mjs RASTR FOLDER: makes the report of `rastr diff --git` for a small repository in FOLDER, uses it in
// Chromium as a person would, and leaves screenshots there.

import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {mkdirSync, mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join, resolve} from 'node:path';
import {pathToFileURL} from 'node:url';

import {Chromium} from './chromium.mjs';

const [rastr, folder] = process.argv.slice(2).map((path) => resolve(path));
const repository = join(folder, 'repository');
const hostile = '<img src=x onerror="window.hacked=1"> & {{script}} 100%';

function box(name, low, high) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => `v ${low.map((value, axis) => (i >> axis & 1 ? high[axis] : value)).join(' ')}\n`);
  return `o ${name}\n${corners.join('')}f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n`;
}

function makeReport() {
  const env = {...process.env, GIT_CONFIG_GLOBAL: '/dev/null'};
  const run = (program, ...words) => spawnSync(program, words, {cwd: repository, env}).status;
  const write = (name, text) => writeFileSync(join(repository, name), text);
  const scene = (...objects) => JSON.stringify({
    image: {width: 400, height: 260, background: '#e9edf2'},
    camera: {eye: [0, 1.2, 3.6]},
    objects: objects.map((shape, i) => ({name: shape, mesh: {shape}, transform: [{translate: [1.4 * i - 0.7, 0, 0]}]})),
  });
  for (const old of ['repository', 'diff-report']) rmSync(join(folder, old), {recursive: true, force: true});
  mkdirSync(repository, {recursive: true});
  const body = box('body', [-4, -4, -4], [4, 4, 4]);
  write('a-housing.obj', body);
  write('b-retired.obj', box('peg', [0, 0, 0], [1, 3, 1]));
  write('c-still.json', scene('torus', 'sphere'));
  write('d-painted.obj', `mtllib d.mtl\nusemtl shell\n${body}usemtl knob\n${box('knob', [-1, 4, -1], [1, 6, 1])}`);
  write('d.mtl', 'newmtl shell\nKd 0.8 0.8 0.7\nnewmtl knob\nKd 0.8 0.1 0.1\n');
  assert.equal(run('git', 'init', '-q') + run('git', 'add', '.'), 0);
  assert.equal(run('git', '-c', 'user.name=a', '-c', 'user.email=a@example.com', 'commit', '-qm', 'first'), 0);

  write('a-housing.obj', body + box(hostile, [-0.4, -0.4, -0.4], [0.4, 0.4, 0.4]));
  rmSync(join(repository, 'b-retired.obj'));
  write('c-still.json', scene('torus'));
  write('d.mtl', 'newmtl shell\nKd 0.8 0.8 0.7\nnewmtl knob\nKd 0.1 0.5 0.1\n');
  write(`e-${hostile}.obj`, box('slab', [0, 0, 0], [5, 1, 3]) + box('pin', [1, 1, 1], [2, 3, 2]));
  write('f-cut.obj', 'f 1 2 3\n');
  assert.equal(run(rastr, 'diff', '--git', 'HEAD', '--report', '../diff-report'), 3);
}

const shown = (browser) => browser.run(() =>
  [...document.querySelectorAll('.result')].filter((result) => result.offsetHeight > 0).map((result) => result.dataset.verdict));
const isBlue = ([red, , blue]) => blue > red + 50;
const offCentre = async (browser, selector, dx) => {
  const {x, y} = await browser.centre(selector);
  return browser.colorAt({x: x + dx, y: y + 2});
};
const loaded = (browser) => browser.run(() => Promise.all([...document.images].map((image) => {
  image.loading = 'eager';
  return image.decode();
})));

const steps = {
  async 'every file has a card, and names stay text'(browser) {
    assert.deepEqual(await shown(browser), ['changed', 'removed', 'changed', 'changed', 'added', 'broken']);
    const text = await browser.run(() => document.body.innerText);
    assert.ok(text.includes(`added: "${hostile}"`) && text.includes(`e-${hostile}.obj`));
    assert.equal(await browser.run(() => window.hacked), undefined);
  },

  async 'an inner part shows through'(browser) {
    assert.ok(isBlue(await offCentre(browser, '.diff img', 0)));
    assert.ok(!isBlue(await offCentre(browser, '.actual img', 0)));
    await browser.run(() => document.querySelectorAll('article')[2].scrollIntoView({block: 'center'}));
  },

  async 'another view changes all three panes'(browser) {
    await browser.click('.views a:last-child');
    await loaded(browser);
    const sources = await browser.run(() => [...document.querySelector('.stage').querySelectorAll('img')].map((image) => image.src));
    assert.deepEqual(sources.map((source) => source.replace(/.*\//, '')), ['1-5-before.png', '1-5-after.png', '1-5-change.png']);
  },

  async 'the change alone'(browser) {
    await browser.type('4');
    assert.equal((await browser.box('.expected')).width, 0);
    assert.ok(isBlue(await offCentre(browser, '.diff img', 0)));
  },

  async 'swipe and filter'(browser) {
    await browser.click('[value=swipe]');
    await browser.click('#filter');
    await browser.type('knob');
    assert.deepEqual(await shown(browser), ['changed']);
  },

  async 'without scripts'(browser) {
    await browser.send('Emulation.setEmulatedMedia', {features: [{name: 'prefers-color-scheme', value: 'dark'}]});
    await browser.send('Emulation.setScriptExecutionDisabled', {value: true});
    await browser.open(page);
    assert.ok(isBlue(await offCentre(browser, '.diff img', 0)));
  },
};

makeReport();
const page = pathToFileURL(join(folder, 'diff-report', 'index.html')).href;
const profile = mkdtempSync(join(tmpdir(), 'rastr-chromium-'));
const browser = await Chromium.start(profile);
try {
  await browser.send('Emulation.setDeviceMetricsOverride', {width: 1360, height: 1000, deviceScaleFactor: 1, mobile: false});
  for (const [name, step] of Object.entries(steps)) {
    await browser.open(page);
    await browser.run(() => scrollTo(0, 0));
    await loaded(browser);
    await browser.settle();
    await step(browser);
    assert.deepEqual(browser.problems, []);
    await browser.screenshot(join(folder, `diff-${name.replace(/\W+/g, '-')}.png`));
    console.log(`ok  ${name}`);
  }
} finally {
  await browser.stop();
  rmSync(profile, {recursive: true, force: true, maxRetries: 5});
}
