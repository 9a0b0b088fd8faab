// node report.mjs RASTR FOLDER: makes a report with every kind of result in FOLDER, uses it in Chromium as a
// person would, and leaves screenshots there.

import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {mkdirSync, mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join, resolve} from 'node:path';
import {pathToFileURL} from 'node:url';

import {Chromium} from './chromium.mjs';

const [rastr, folder] = process.argv.slice(2).map((path) => resolve(path));
const hostile = '<img src=x onerror="window.hacked=1"> & \'co\' #1 {{script}} 100%';
const green = [32, 160, 96];
const blue = [48, 96, 224];

// The sign fills the middle of the picture with one flat colour.
function writeScene(name, {sign = green, shape = 'torus', lift = 0, width = 400} = {}) {
  const flat = {shading: 'unlit', color: sign.map((value) => value / 255)};
  const shiny = {color: '#d9a441', specular: '#666666'};
  const scene = {
    image: {width, height: 260, background: '#e9edf2'},
    camera: {eye: [0, 1.2, 3.6]},
    objects: [
      {name: hostile, mesh: {shape: 'box'}, material: flat, transform: [{scale: 0.8}]},
      {name: 'ball', mesh: {shape: 'sphere'}, material: shiny, transform: [{translate: [-1.3, lift, 0]}]},
      {name: 'ornament', mesh: {shape}, material: shiny, transform: [{translate: [1.3, 0, 0]}]},
    ],
  };
  writeFileSync(join(folder, 'scenes', `${name}.json`), JSON.stringify(scene));
}

function makeReport() {
  const check = (...flags) =>
    spawnSync(rastr, ['check', 'scenes', '--golden', 'golden', ...flags], {cwd: folder, argv0: 'rastr'}).status;
  for (const old of ['scenes', 'golden', 'report']) rmSync(join(folder, old), {recursive: true, force: true});
  mkdirSync(join(folder, 'scenes'), {recursive: true});
  for (const name of ['1-sign', hostile, 'wider', 'tinted', 'retired']) writeScene(name);
  for (const shape of ['box', 'cone', 'cylinder']) writeScene(`0-${shape}`, {shape});
  assert.equal(check('--update'), 0);

  writeScene('1-sign', {sign: blue});
  writeScene(hostile, {lift: 0.05});
  writeScene('wider', {width: 440});
  writeScene('tinted', {sign: [33, 160, 96]});
  writeScene('new');
  writeScene('typo', {shape: 'spher'});
  rmSync(join(folder, 'scenes', 'retired.json'));
  assert.equal(check('--report', 'report'), 3);
}

const shown = (browser) => browser.run(() =>
  [...document.querySelectorAll('.result')].filter((result) => result.offsetHeight > 0).map((result) => result.dataset.verdict));
const textOf = (browser, selector) => browser.run((s) => document.querySelector(s).textContent, selector);
const moved = ({x, y}, dx) => ({x: x + dx, y});

const steps = {
  async 'failures come first'(browser) {
    assert.deepEqual(await shown(browser), [
      'changed', 'changed', 'changed', 'missing', 'broken', 'passed', 'unused', 'passed', 'passed', 'passed',
    ]);
  },

  async 'names stay text, and every image loads'(browser) {
    assert.equal(await textOf(browser, 'article:nth-of-type(2) h3 .text'), hostile);
    assert.ok((await textOf(browser, 'article p')).includes(hostile));
    await browser.run(() => Promise.all([...document.images].map((image) => {
      image.loading = 'eager';
      return image.decode();
    })));
    assert.equal(await browser.run(() => window.hacked), undefined);
  },

  async 'side by side'(browser) {
    assert.deepEqual(await browser.colorAt(await browser.centre('.expected img')), green);
    assert.deepEqual(await browser.colorAt(await browser.centre('.actual img')), blue);
  },

  async swipe(browser) {
    await browser.click('[value=swipe]');
    const middle = await browser.centre('.actual img');
    assert.deepEqual(await browser.colorAt(moved(middle, -20)), green);
    assert.deepEqual(await browser.colorAt(moved(middle, 20)), blue);
    await browser.drag(middle, moved(middle, 40));
    assert.deepEqual(await browser.colorAt(moved(middle, 20)), green);
  },

  async blink(browser) {
    await browser.click('[value=blink]');
    const middle = await browser.centre('.actual img');
    for (const [time, color] of [[300, green], [900, blue]]) {
      await browser.run((at) => document.getAnimations().forEach((animation) => {
        animation.pause();
        animation.currentTime = at;
      }), time);
      assert.deepEqual(await browser.colorAt(middle), color);
    }
  },

  async 'heat map'(browser) {
    await browser.type('4');
    const [red, , rest] = await browser.colorAt(await browser.centre('.diff img'));
    assert.ok(red >= 200 && rest <= 40);
  },

  async zoom(browser) {
    await browser.click('[name=largest]');
    for (const pane of ['.expected', '.actual', '.diff']) {
      assert.equal((await browser.box(`${pane} img`)).width, 16 * 400);
    }
    const middle = await browser.centre('.actual .view');
    await browser.mouse('mouseMoved', middle, {button: 'none'});
    assert.ok((await textOf(browser, 'article p')).includes(`at ${await textOf(browser, '.position')}`));

    const before = await browser.box('.expected img');
    await browser.drag(middle, moved(middle, 48));
    assert.equal((await browser.box('.expected img')).x, before.x + 48);
    await browser.mouse('mouseWheel', middle, {button: 'none', deltaX: 0, deltaY: -100, modifiers: 2});
    await browser.settle();
    assert.ok((await browser.box('.expected img')).width > before.width);
    await browser.click('[name=fit]');
    assert.equal((await browser.box('.expected img')).width, 400);
    await browser.click('[name=largest]');
  },

  async filter(browser) {
    await browser.click('#filter');
    await browser.type('BALL');
    assert.deepEqual(await shown(browser), ['changed']);
    await browser.type('oon');
    assert.equal(await browser.run(() => document.getElementById('nothing').hidden), false);
  },

  async 'filter by verdict'(browser) {
    for (const verdict of ['missing', 'broken', 'unused']) await browser.click(`button[data-verdict=${verdict}]`);
    assert.deepEqual(await shown(browser), ['missing', 'broken', 'unused']);
  },

  async 'copy the command'(browser) {
    await browser.click('[name=copy]');
    assert.equal(await textOf(browser, '[name=copy]'), 'Copied');
    assert.equal(await browser.run(() => `${getSelection()}`.trim()),
                 'rastr check scenes/1-sign.json --golden golden --update');
  },

  async dark(browser) {
    await browser.send('Emulation.setEmulatedMedia', {features: [{name: 'prefers-color-scheme', value: 'dark'}]});
    await browser.run(() => scrollTo(0, document.body.scrollHeight));
    assert.ok((await browser.colorAt({x: 4, y: 400})).every((value) => value < 40));
    await browser.settle();
  },

  async 'without scripts'(browser) {
    await browser.send('Emulation.setScriptExecutionDisabled', {value: true});
    await browser.open(page);
    assert.equal((await browser.box('#modes')).width, 0);
    assert.deepEqual(await browser.colorAt(await browser.centre('.actual img')), blue);
  },
};

makeReport();
const page = pathToFileURL(join(folder, 'report', 'index.html')).href;
const profile = mkdtempSync(join(tmpdir(), 'rastr-chromium-'));
const browser = await Chromium.start(profile);
try {
  await browser.send('Emulation.setDeviceMetricsOverride', {width: 1360, height: 1000, deviceScaleFactor: 1, mobile: false});
  for (const [name, step] of Object.entries(steps)) {
    await browser.open(page);
    await browser.run(() => scrollTo(0, 0));
    await browser.run(() => Promise.all([...document.querySelector('article').querySelectorAll('img')].map((image) => image.decode())));
    await browser.settle();
    await step(browser);
    assert.deepEqual(browser.problems, []);
    await browser.screenshot(join(folder, `${name.replace(/\W+/g, '-')}.png`));
    console.log(`ok  ${name}`);
  }
} finally {
  await browser.stop();
  rmSync(profile, {recursive: true, force: true, maxRetries: 5});
}
console.log(`The screenshots are in ${folder}`);
