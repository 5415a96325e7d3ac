// Bring the book's explorers to life. There is no physics here: tools/book/recording.py has run
// each scene for every state of its controls, and this only paints what that stored.

const NARROW = matchMedia("(max-width: 600px)"); // As in explorer.css: one view at a time.
const SWIPE = 8; // Pixels that a finger moves before we judge which way it is going.
const MILLISECONDS_PER_FRAME = 100; // When playing, as in Jupyter.

function bytes(base64) {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}

// The files of one explorer. Each is fetched once, and then is at hand with no waiting.
class Store {
  constructor(folder) {
    this.folder = folder;
    this.pending = new Map();
    this.ready = new Map();
  }

  load(name, read) {
    if (!this.pending.has(name)) {
      const loading = read(this.folder + name).then((value) => {
        this.ready.set(name, value);
        return value;
      });
      loading.catch(() => this.pending.delete(name)); // So that the next move tries again.
      this.pending.set(name, loading);
    }
    return this.pending.get(name);
  }

  sweep(name) {
    return this.load(name, async (address) => {
      const response = await fetch(address);
      if (!response.ok) throw new Error(`${address}: ${response.status}`);
      const unpacked = response.body.pipeThrough(new DecompressionStream("gzip"));
      const sweep = await new Response(unpacked).json();
      const backgrounds = new Set(sweep.states.map(([background]) => background));
      await Promise.all([...backgrounds].map((each) => this.background(each)));
      return sweep;
    });
  }

  background(name) {
    return this.load(name, async (address) => {
      const response = await fetch(address);
      return createImageBitmap(await response.blob());
    });
  }
}

// Stored points are differences of whole pixels: x, y, x, y, ...
function* points(differences) {
  let [x, y] = [0, 0];
  for (let k = 0; k < differences.length; k += 2) {
    x += differences[k];
    y += differences[k + 1];
    yield [x, y];
  }
}

function paintLine(pen, style, differences) {
  pen.beginPath();
  for (const [x, y] of points(differences)) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: style.colour, lineWidth: style.width, lineCap: style.cap });
  pen.lineJoin = "round";
  pen.setLineDash(style.dashes);
  pen.stroke();
}

function paintMarkers(pen, style, differences) {
  const one = new Path2D(style.path);
  Object.assign(pen, { fillStyle: style.fill, strokeStyle: style.edge, lineWidth: style.width });
  pen.lineCap = "butt";
  pen.setLineDash([]);
  for (const [x, y] of points(differences)) {
    pen.translate(x, y);
    if (style.fill) pen.fill(one);
    pen.stroke(one);
    pen.translate(-x, -y);
  }
}

function paintMap(pen, style, map) {
  const colours = new Uint32Array(bytes(style.colours).buffer);
  const pixels = Uint32Array.from(bytes(map.shades), (shade) => colours[shade]);
  const image = new ImageData(new Uint8ClampedArray(pixels.buffer), map.columns);
  const small = new OffscreenCanvas(image.width, image.height);
  small.getContext("2d").putImageData(image, 0, 0);
  const [left, top, right, bottom] = map.corners;
  pen.imageSmoothingEnabled = false;
  pen.drawImage(small, left, top, right - left, bottom - top);
}

function clipTo(pen, [left, top, right, bottom]) {
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
}

function paintScene(pen, background, styles, shapes) {
  pen.drawImage(background, 0, 0);
  styles.forEach((style, k) => {
    pen.save();
    clipTo(pen, style.clip);
    if (style.colours) paintMap(pen, style, shapes[k]);
    if (style.line) paintLine(pen, style.line, shapes[k]);
    if (style.marker) paintMarkers(pen, style.marker, shapes[k]);
    pen.restore();
  });
}

// A native slider, menu or tick box. `index` counts its stops.
class Control {
  constructor(row, settings, changed) {
    Object.assign(this, settings, { changed });
    this.input = row.querySelector("input, select");
    this.readout = row.querySelector(".readout");
    this.index = this.start; // A browser may have put back an older value.
    this.input.addEventListener("input", () => this.moved());
    if (this.kind !== "slider") return;
    row.querySelector("[name=less]").addEventListener("click", () => this.moveTo(this.index - 1));
    row.querySelector("[name=more]").addEventListener("click", () => this.moveTo(this.index + 1));
    this.watchFinger();
  }

  get index() {
    if (this.kind === "menu") return this.input.selectedIndex;
    return Number(this.kind === "tick" ? this.input.checked : this.input.value);
  }

  set index(index) {
    if (this.kind === "menu") this.input.selectedIndex = index;
    else if (this.kind === "tick") this.input.checked = index === 1;
    else {
      this.input.value = index;
      this.readout.textContent = this.texts[this.index];
      this.input.setAttribute("aria-valuetext", this.texts[this.index]);
    }
  }

  moveTo(index) {
    this.index = index;
    this.changed();
  }

  moved() {
    if (this.touch && this.touch.way !== "across") {
      this.touch.wanted = this.index;
      this.index = this.touch.index;
    } else {
      this.moveTo(this.index);
    }
  }

  // A slider jumps to a finger that lands on it. We wait to see that the finger is not scrolling.
  watchFinger() {
    const listen = (name, act) => this.input.addEventListener(name, act, { passive: true });
    listen("pointerdown", ({ pointerType, clientX, clientY }) => {
      this.touch = pointerType === "touch" ? { x: clientX, y: clientY, index: this.index } : null;
    });
    listen("touchmove", ({ touches: [finger] }) => {
      if (!this.touch || this.touch.way) return;
      const [across, down] = [finger.clientX - this.touch.x, finger.clientY - this.touch.y].map(Math.abs);
      if (Math.max(across, down) > SWIPE) this.touch.way = across > down ? "across" : "down";
    });
    listen("touchend", () => {
      const { way, wanted } = this.touch ?? {};
      this.touch = null;
      if (!way && wanted !== undefined) this.moveTo(wanted);
    });
    listen("touchcancel", () => (this.touch = null));
  }

  // The stop that a value in the page's address means: the nearest, if it is a number.
  stopFor(text) {
    if (this.kind === "tick") return Number(/^(true|1)$/i.test(text));
    if (this.kind === "menu") return this.values.includes(text) ? this.values.indexOf(text) : this.start;
    const gaps = this.values.map((value) => Math.abs(value - parseFloat(text)));
    return gaps.every(Number.isFinite) ? gaps.indexOf(Math.min(...gaps)) : this.start;
  }
}

class Explorer {
  constructor(box) {
    this.box = box;
    this.settings = JSON.parse(box.dataset.explorer);
    this.store = new Store(this.settings.folder);
    this.controls = [...box.querySelectorAll(".control")].map(
      (row, k) => new Control(row, this.settings.controls[k], () => this.changed(k)),
    );
    this.canvas = box.querySelector("canvas");
    this.verdict = box.querySelector(".verdict");
    this.view = 0;
  }

  async start() {
    const { words } = this.settings;
    try {
      await this.store.sweep(this.fileOf(this.state));
    } catch {
      this.box.classList.add("still");
      this.say("", words[location.protocol === "file:" ? "from a file" : "not loaded"]);
      return;
    }
    this.controls.forEach((control, k) => control.input.addEventListener("focus", () => this.fetchAlong(k, 1)));
    this.onClick("play", (button) => this.play(button));
    this.onClick("reset", () => this.controls.forEach((control) => control.moveTo(control.start)));
    this.onClick("panel", () => {
      this.view = (this.view + 1) % this.settings.views.length;
      this.show();
    });
    this.offerFullScreen();
    this.box.querySelector("fieldset").disabled = false;
    this.verdict.lang = "en";
    this.show();
    NARROW.addEventListener("change", () => this.show());
  }

  onClick(name, act) {
    const button = this.box.querySelector(`[name="${name}"]`);
    button?.addEventListener("click", () => act(button));
  }

  changed(k) {
    this.show();
    // Only once this picture is on the screen: asking for thirty files takes a frame itself.
    requestAnimationFrame(() => setTimeout(() => this.fetchAlong(k, Infinity)));
    clearTimeout(this.addressTimer); // Safari refuses to change the address too often.
    if (this.ownsAddress) this.addressTimer = setTimeout(() => this.writeAddress(), 200);
  }

  // As in ?dt=5.5e-5&initial=square, by the keywords of the Python explorer.
  readAddress() {
    this.ownsAddress = true;
    const given = new URLSearchParams(location.search);
    const named = this.settings.keywords.filter((keyword) => given.has(keyword));
    for (const keyword of named) {
      const control = this.controls[this.settings.keywords.indexOf(keyword)];
      control.index = control.stopFor(given.get(keyword));
    }
    if (named.length && !location.hash) this.box.scrollIntoView({ behavior: "instant" });
  }

  writeAddress() {
    const address = new URL(location);
    address.hash = ""; // Whoever follows the link should land on the explorer.
    this.controls.forEach((control, k) => {
      const [keyword, value] = [this.settings.keywords[k], control.values[control.index]];
      if (control.index === control.start) address.searchParams.delete(keyword);
      else address.searchParams.set(keyword, control.kind === "slider" ? Number(value.toPrecision(10)) : value);
    });
    history.replaceState(null, "", address);
  }

  // The class does the work, since an iPhone gives the whole screen only to a video.
  offerFullScreen() {
    const button = this.box.querySelector('[name="full screen"]');
    const fill = (full) => {
      this.box.classList.toggle("full", full);
      button.textContent = this.settings.words[full ? "close" : "full screen"];
      if (full) this.box.requestFullscreen?.().catch(() => {});
      else if (document.fullscreenElement) document.exitFullscreen();
    };
    button.addEventListener("click", () => fill(!this.box.classList.contains("full")));
    this.box.addEventListener("fullscreenchange", () => document.fullscreenElement || fill(false));
    this.box.addEventListener("keydown", ({ key }) => key === "Escape" && fill(false));
  }

  get state() {
    return this.controls.map((control) => control.index);
  }

  fileOf(state) {
    const { main, longestSweep } = this.settings;
    return `${state.map((i, k) => (k === main ? Math.floor(i / longestSweep) : i)).join("-")}.sweep`;
  }

  // Get ready for the next moves of control k, the nearest stops first.
  fetchAlong(k, reach) {
    const state = this.state;
    const distance = (index) => Math.abs(index - state[k]);
    const stops = [...this.controls[k].texts.keys()].filter((index) => distance(index) <= reach);
    for (const index of stops.sort((a, b) => distance(a) - distance(b))) {
      this.store.sweep(this.fileOf(state.map((i, other) => (other === k ? index : i))));
    }
  }

  show() {
    const [state, { main, longestSweep, words }] = [this.state, this.settings];
    const file = this.fileOf(state);
    const sweep = this.store.ready.get(file);
    if (!sweep) {
      this.box.classList.add("waiting");
      this.store.sweep(file).then(
        () => this.show(),
        () => file === this.fileOf(this.state) && this.say(words["not loaded"], ""),
      );
      return;
    }
    const [background, headline, details, numbers] = sweep.states[state[main] % longestSweep];
    this.paint(this.store.ready.get(background), numbers.map((number) => sweep.shapes[number]));
    this.say(headline, details);
    this.box.classList.remove("waiting");
    this.box.dataset.state = state.join("-");
  }

  say(...texts) {
    [...this.verdict.children].forEach((part, k) => {
      if (part.textContent !== texts[k]) part.textContent = texts[k];
    });
  }

  paint(background, shapes) {
    const [fullWidth, height] = this.settings.size;
    const panels = NARROW.matches ? this.settings.views[this.view] : [[0, fullWidth]];
    const width = panels.reduce((sum, [left, right]) => sum + right - left, 0);
    if (this.canvas.width !== width) this.canvas.width = width;
    const pen = this.canvas.getContext("2d");
    let used = 0;
    for (const [left, right] of panels) {
      pen.save();
      pen.translate(used - left, 0);
      clipTo(pen, [left, 0, right, height]);
      paintScene(pen, background, this.settings.styles, shapes);
      pen.restore();
      used += right - left;
    }
  }

  play(button) {
    const { main, words } = this.settings;
    const time = this.controls[main];
    const atEnd = () => time.index === time.texts.length - 1;
    const run = (playing) => {
      clearInterval(this.timer);
      this.timer = playing ? setInterval(advance, MILLISECONDS_PER_FRAME) : null;
      button.textContent = playing ? words.pause : words.play;
      this.verdict.setAttribute("aria-live", playing ? "off" : "polite"); // Ten a second is noise.
    };
    const advance = () => {
      time.moveTo(atEnd() ? 0 : time.index + 1);
      if (atEnd()) run(false);
    };
    run(!this.timer);
  }
}

// One after another, so that the first slider does not wait for the others' files.
async function startAll() {
  const explorers = [...document.querySelectorAll(".explorer")].map((box) => new Explorer(box));
  const first = explorers.find((explorer) => explorer.settings.keywords.length);
  first?.readAddress();
  for (const explorer of explorers) await explorer.start();
}

startAll();
