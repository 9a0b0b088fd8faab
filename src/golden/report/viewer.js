'use strict';

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function make(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function onDrag(element, move) {
  element.addEventListener('pointerdown', (down) => {
    if (down.button !== 0) return;
    let last = down;
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (event) => {
      move(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
  });
  element.addEventListener('lostpointercapture', () => (element.onpointermove = null));
}

// One card's panes, which pan and zoom together.
class Viewer {
  static maxScale = 64;

  constructor(card) {
    this.card = card;
    this.stage = card.querySelector('.stage');
    this.views = all('.view', card);
    this.metrics = JSON.parse(card.dataset.metrics || '{}');
    this.size = {width: 1, height: 1};
    this.scale = null;  // null fits the picture to its pane
    this.centre = {x: 0, y: 0};  // the point of the picture in the middle of the pane

    for (const view of this.views) this.watch(view);
    if (this.metrics.size_a) this.addDivider();
    if (this.metrics.bounds) this.outlineChanges();
    this.showMetrics();
    this.addButtons();
    this.addViewChoice();
    new ResizeObserver(() => this.draw()).observe(this.stage);
  }

  set(properties, element = this.stage) {
    for (const [name, value] of Object.entries(properties)) element.style.setProperty(`--${name}`, value);
  }

  pane() {
    const view = this.views.find((each) => each.clientWidth > 0) ?? this.views[0];
    return {width: view.clientWidth, height: view.clientHeight};
  }

  fitScale() {
    const pane = this.pane();
    const scale = Math.min(pane.width / this.size.width, pane.height / this.size.height, Viewer.maxScale);
    return scale > 1 ? Math.floor(scale) : scale;  // whole steps keep the pixels square
  }

  currentScale() {
    return this.scale ?? this.fitScale();
  }

  draw() {
    const {width, height} = this.size;
    const pane = this.pane();
    const scale = this.currentScale();
    if (this.scale === null) this.centre = {x: width / 2, y: height / 2};
    this.centre = {x: clamp(this.centre.x, 0, width), y: clamp(this.centre.y, 0, height)};
    this.corner = {
      x: Math.round(pane.width / 2 - this.centre.x * scale),
      y: Math.round(pane.height / 2 - this.centre.y * scale),
    };
    this.set({scale: `${scale}px`, x: `${this.corner.x}px`, y: `${this.corner.y}px`});
    this.stage.classList.toggle('magnified', scale > 1);
    this.stage.classList.toggle('gridded', scale >= 12 && this.scale !== null);
    this.card.querySelector('.zoom').value = `${Math.round(scale * 100)}%`;
  }

  show(scale, centre = this.centre) {
    this.scale = scale;
    this.centre = centre;
    this.draw();
  }

  // Keeps `fixed`, a point of the picture, where it is on the screen.
  zoom(factor, fixed = this.centre) {
    const before = this.currentScale();
    const after = clamp(before * factor, Math.min(this.fitScale(), 1), Viewer.maxScale);
    const toward = (axis) => fixed[axis] + (this.centre[axis] - fixed[axis]) * before / after;
    this.show(after, {x: toward('x'), y: toward('y')});
  }

  pointUnder(event) {
    const pane = event.currentTarget.getBoundingClientRect();
    return {
      x: (event.clientX - pane.left - this.corner.x) / this.currentScale(),
      y: (event.clientY - pane.top - this.corner.y) / this.currentScale(),
    };
  }

  measure(image) {
    this.size.width = Math.max(this.size.width, image.naturalWidth);
    this.size.height = Math.max(this.size.height, image.naturalHeight);
    this.set({width: image.naturalWidth}, image);
    this.set({height: `${Math.max(this.size.height, 240)}px`});
    this.draw();
  }

  watch(view) {
    const image = view.querySelector('img');
    const position = this.card.querySelector('.position');
    image.addEventListener('load', () => this.measure(image));
    if (image.naturalWidth > 0) this.measure(image);
    onDrag(view, (dx, dy) => {
      const scale = this.currentScale();
      this.show(scale, {x: this.centre.x - dx / scale, y: this.centre.y - dy / scale});
    });
    view.addEventListener('dblclick', (event) => this.zoom(event.shiftKey ? 1 / 4 : 4, this.pointUnder(event)));
    view.addEventListener('wheel', (event) => {
      if (!event.ctrlKey && !event.metaKey) return;  // a pinch comes as Ctrl+wheel
      event.preventDefault();
      this.zoom(2 ** clamp(-event.deltaY / 100, -0.5, 0.5), this.pointUnder(event));
    }, {passive: false});
    view.addEventListener('pointermove', (event) => {
      const {x, y} = this.pointUnder(event);
      const inside = x >= 0 && y >= 0 && x < this.size.width && y < this.size.height;
      position.value = inside ? `(${Math.floor(x)}, ${Math.floor(y)})` : '';
    });
    view.addEventListener('pointerleave', () => (position.value = ''));
  }

  addDivider() {
    const divider = make('div', {className: 'divider', tabIndex: 0, role: 'slider', ariaLabel: 'Swipe'});
    let percent = 50;
    const move = (by) => {
      percent = clamp(percent + by, 0, 100);
      divider.ariaValueNow = Math.round(percent);
      this.set({cut: `${percent}%`});
    };
    onDrag(divider, (dx) => move(100 * dx / this.stage.clientWidth));
    divider.onkeydown = (event) => move({ArrowLeft: -2, ArrowRight: 2}[event.key] ?? 0);
    move(0);
    this.stage.classList.add('paired');
    this.stage.append(divider);
  }

  // A lone pixel is hard to spot without it.
  outlineChanges() {
    const [x, y, width, height] = this.metrics.bounds;
    this.set({'bounds-x': x, 'bounds-y': y, 'bounds-width': width, 'bounds-height': height});
    this.card.querySelector('.diff .view').append(make('div', {className: 'bounds'}));
  }

  showMetrics() {
    const {color_a: expected, color_b: actual, psnr, ssim} = this.metrics;
    const hex = (color) => '#' + color.map((value) => value.toString(16).padStart(2, '0')).join('');
    const parts = [
      expected && `largest difference ${hex(expected)} → ${hex(actual)}`,
      psnr && `PSNR ${psnr.toFixed(1)} dB`,
      ssim && `SSIM ${ssim.toFixed(4)}`,
    ];
    this.card.querySelector('.metrics').textContent = parts.filter(Boolean).join('  ·  ');
  }

  addViewChoice() {
    const links = all('.views a', this.card);
    const choose = (chosen) => {
      const urls = chosen.dataset.panes.split(' ');
      all('figure', this.stage).forEach((figure, i) => {
        figure.querySelector('img').src = figure.querySelector('a').href = urls[i];
      });
      for (const link of links) link.setAttribute('aria-current', link === chosen);
    };
    for (const link of links) {
      link.onclick = (event) => {
        event.preventDefault();
        choose(link);
        this.show(null);
      };
    }
    links[0]?.setAttribute('aria-current', true);
  }

  addButtons() {
    const button = (name) => this.card.querySelector(`button[name=${name}]`);
    const [x, y] = this.metrics.max_difference_at ?? [];
    button('fit').onclick = () => this.show(null);
    button('natural').onclick = () => this.show(1);
    button('out').onclick = () => this.zoom(1 / 2);
    button('in').onclick = () => this.zoom(2);
    button('largest').onclick = () => this.show(16, {x: x + 0.5, y: y + 0.5});
    if (x === undefined) button('largest').remove();
  }
}

// The clipboard API is missing from pages that come over plain HTTP, as build artifacts often do.
function addCopying(card) {
  const button = card.querySelector('button[name=copy]');
  button.onclick = () => {
    getSelection().selectAllChildren(card.querySelector('.accept code'));
    if (document.execCommand('copy')) button.textContent = 'Copied';
    setTimeout(() => (button.textContent = 'Copy'), 1500);
  };
}

function addModes() {
  const buttons = all('#modes button');
  const choose = (chosen) => {
    document.body.dataset.mode = chosen.value;
    for (const button of buttons) button.setAttribute('aria-pressed', button === chosen);
  };
  for (const button of buttons) button.onclick = () => choose(button);
  document.addEventListener('keydown', (event) => {
    const plain = !event.ctrlKey && !event.metaKey && !event.altKey && event.target.tagName !== 'INPUT';
    if (plain && buttons[event.key - 1]) choose(buttons[event.key - 1]);
  });
  choose(buttons[0]);
}

function addFilter() {
  const box = document.getElementById('filter');
  const results = all('.result');
  const chosen = new Set();
  const apply = () => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const result of results) {
      const text = all('.text', result).map((part) => part.textContent).join('\n').toLowerCase();
      const verdictIsShown = chosen.size === 0 || chosen.has(result.dataset.verdict);
      result.hidden = !verdictIsShown || !words.every((word) => text.includes(word));
    }
    document.getElementById('nothing').hidden = results.some((result) => !result.hidden);
  };
  box.oninput = apply;

  for (const verdict of new Set(results.map((result) => result.dataset.verdict))) {
    const count = results.filter((result) => result.dataset.verdict === verdict).length;
    const button = make('button', {textContent: `${count} ${verdict}`});
    button.dataset.verdict = verdict;
    button.onclick = () => {
      if (!chosen.delete(verdict)) chosen.add(verdict);
      button.setAttribute('aria-pressed', chosen.has(verdict));
      apply();
    };
    document.getElementById('verdicts').append(button);
  }
}

document.body.classList.add('scripted');
addModes();
addFilter();
for (const card of all('article')) {
  addCopying(card);
  if (card.querySelector('.view')) new Viewer(card);
  else card.querySelector('.tools').remove();
}
