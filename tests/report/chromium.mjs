// Drives a headless Chromium over its DevTools pipe, with real mouse and key events.

import {spawn} from 'node:child_process';
import {writeFileSync} from 'node:fs';

export class Chromium {
  problems = [];  // script errors, and requests that failed or were not for a local file
  #process;
  #session;
  #waiting = new Map();  // by a call's number or an event's name
  #calls = 0;

  static async start(profile, moreFlags = []) {
    const browser = new Chromium();
    browser.#spawn(profile, moreFlags);
    const {targetId} = await browser.send('Target.createTarget', {url: 'about:blank'});
    browser.#session = (await browser.send('Target.attachToTarget', {targetId, flatten: true})).sessionId;
    for (const domain of ['Page', 'Runtime', 'Network']) await browser.send(`${domain}.enable`);
    return browser;
  }

  #spawn(profile, moreFlags) {
    const flags = [
      '--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
      '--disable-component-update', '--disable-sync', '--host-resolver-rules=MAP * ~NOTFOUND',
      '--remote-debugging-pipe', `--user-data-dir=${profile}`, ...moreFlags,
    ];
    if (process.getuid?.() === 0) flags.push('--no-sandbox');  // it won't start as root otherwise
    const stdio = ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'];
    this.#process = spawn(process.env.CHROMIUM ?? 'chromium', flags, {stdio});
    let unfinished = '';
    this.#process.stdio[4].setEncoding('utf8').on('data', (text) => {
      const messages = (unfinished + text).split('\0');
      unfinished = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
  }

  #receive(message) {
    const {id, method, params} = message;
    if (method === 'Runtime.exceptionThrown') this.problems.push(params.exceptionDetails.exception.description);
    if (method === 'Network.loadingFailed' && !params.canceled) this.problems.push(params.errorText);
    if (method === 'Network.requestWillBeSent' && !/^(file|data):/.test(params.request.url)) {
      this.problems.push(params.request.url);
    }
    this.#waiting.get(id ?? method)?.(message);
  }

  #next(key) {
    return new Promise((resolve) => this.#waiting.set(key, resolve));
  }

  async send(method, params = {}) {
    const id = ++this.#calls;
    this.#process.stdio[3].write(JSON.stringify({id, method, params, sessionId: this.#session}) + '\0');
    const {result, error} = await this.#next(id);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  async open(url) {
    await Promise.all([this.#next('Page.loadEventFired'), this.send('Page.navigate', {url})]);
  }

  // Calls `code` in the page.
  async run(code, ...values) {
    const expression = `(${code})(...${JSON.stringify(values)})`;
    const reply = await this.send('Runtime.evaluate', {expression, returnByValue: true, awaitPromise: true});
    if (reply.exceptionDetails) throw new Error(reply.exceptionDetails.exception.description);
    return reply.result.value;
  }

  settle() {
    return this.run(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  }

  box(selector) {
    return this.run((s) => document.querySelector(s).getBoundingClientRect().toJSON(), selector);
  }

  async centre(selector) {
    const {x, y, width, height} = await this.box(selector);
    return {x: x + width / 2, y: y + height / 2};
  }

  mouse(type, point, more = {}) {
    return this.send('Input.dispatchMouseEvent', {type, ...point, button: 'left', clickCount: 1, ...more});
  }

  async drag(from, to) {
    await this.mouse('mousePressed', from);
    await this.mouse('mouseMoved', to, {buttons: 1});
    await this.mouse('mouseReleased', to);
    await this.settle();
  }

  async click(selector) {
    const point = await this.centre(selector);
    await this.drag(point, point);
  }

  async type(text) {
    for (const key of text) await this.send('Input.dispatchKeyEvent', {type: 'keyDown', key, text: key});
    await this.settle();
  }

  // What is on the screen at a point, as [red, green, blue].
  async colorAt({x, y}) {
    const {data} = await this.send('Page.captureScreenshot');
    return this.run(async (png, left, top) => {
      const bytes = Uint8Array.from(atob(png), (character) => character.charCodeAt(0));
      const canvas = new OffscreenCanvas(1, 1).getContext('2d');
      canvas.drawImage(await createImageBitmap(new Blob([bytes])), -left, -top);
      return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    }, data, Math.floor(x), Math.floor(y));
  }

  async screenshot(path) {
    writeFileSync(path, (await this.send('Page.captureScreenshot')).data, 'base64');
  }

  stop() {
    return new Promise((resolve) => this.#process.on('exit', resolve).kill());
  }
}
